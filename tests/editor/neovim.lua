-- Edits two modules in headless Neovim, with `tlars lsp` behind its own client.
-- `.ci/editor` runs this.

local function expect(what, found, wanted)
  local complaint = what .. ": " .. vim.inspect(found) .. " is not " .. vim.inspect(wanted)
  assert(vim.deep_equal(found, wanted), complaint)
  io.stdout:write("ok: " .. what .. "\n")
end

-- Waits up to a minute for a condition to hold.
local function await(what, condition)
  expect(what, (vim.wait(60000, condition, 10)), true)
end

-- Sends a request about the place of the cursor, and gives its result.
local function ask(method)
  local line, column = unpack(vim.api.nvim_win_get_cursor(0))
  local character = vim.fn.strchars(vim.fn.getline("."):sub(1, column))
  local position = { line = line - 1, character = character }
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = position }

  local _, reply = next(vim.lsp.buf_request_sync(0, method, params, 60000))
  return reply.result
end

-- One field of each item in a list.
local function field(list, name)
  return vim.tbl_map(function(item) return item[name] end, list)
end

local function session()
  local folder = vim.fn.tempname() .. " é"
  vim.fn.mkdir(folder)
  vim.fn.writefile({
    "---- MODULE Base ----", "EXTENDS Naturals", "\\* One more.", "Step(n) == n + 1", "====",
  }, folder .. "/Base.tla")
  vim.fn.writefile({
    "---- MODULE Clock ----\r",
    "EXTENDS Base\r",
    "VARIABLE hour\r",
    "Next ≜ hour' = Step(hour)\r",
    "====\r",
  }, folder .. "/Clock.tla")

  vim.cmd("edit " .. vim.fn.fnameescape(folder .. "/Clock.tla"))
  local clock = vim.api.nvim_get_current_buf()
  local exit_code
  local client = vim.lsp.start_client({
    name = "tlars",
    cmd = { vim.env.TLARS, "lsp" },
    on_exit = function(code) exit_code = code end,
  })
  vim.lsp.buf_attach_client(clock, client)
  await("the server starts", function()
    return (vim.lsp.get_client_by_id(client) or {}).initialized == true
  end)

  vim.api.nvim_buf_set_lines(clock, 4, 4, true, { "Late ≜ huor > 9" })
  await("an error comes with no save", function() return #vim.diagnostic.get(clock) == 1 end)
  local found = vim.diagnostic.get(clock)[1]
  local word = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)
  expect("it is on the word", word, "huor")
  expect("it has advice", found.message, "unknown name `huor`\nhelp: did you mean `hour`?")

  vim.api.nvim_buf_set_lines(clock, 4, 5, true, { "Late ≜ hour > St(" })
  vim.fn.search("St(")
  local offered = field(ask("textDocument/completion"), "label")
  expect("completion in a broken line", vim.tbl_contains(offered, "Step"), true)

  vim.api.nvim_buf_set_lines(clock, 4, 5, true, { "Late ≜ hour > 9" })
  await("the error goes", function() return #vim.diagnostic.get(clock) == 0 end)

  local outline = ask("textDocument/documentSymbol")[1].children
  expect("outline", field(outline, "name"), { "hour", "Next", "Late" })

  vim.fn.search("Step")
  expect("hover", ask("textDocument/hover").contents.value,
    "```tla\n\\* One more.\nStep(n) == n + 1\n```\nDefinition at `Base.tla:4:1`")

  vim.o.hidden = true
  vim.lsp.buf.definition()
  await("go to definition opens the other module", function()
    return vim.fn.expand("%:t") == "Base.tla"
  end)
  expect("at the definition", vim.fn.getline("."), "Step(n) == n + 1")

  vim.lsp.buf_attach_client(0, client)
  vim.api.nvim_set_current_line("Tick(n) == n + 1")
  await("an unsaved change reaches the module that needs it", function()
    return #vim.diagnostic.get(clock) == 1
  end)

  vim.lsp.stop_client(client)
  await("the server ends cleanly", function() return exit_code == 0 end)
end

local passed, why = pcall(session)
if not passed then
  io.stderr:write(why .. "\n")
end
vim.cmd(passed and "qall!" or "cquit!")
