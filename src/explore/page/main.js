// Requests, keys and the address bar. The page owns its session and sends it with every request.

/** @type {Recording | null} */
const recording = JSON.parse(byId("recording").textContent ?? "null");

const app = {
  /** Both are there before anything is drawn. */
  frame: /** @type {Frame} */ ({}),
  spec: /** @type {Outline} */ ({}),
  /** The sessions before this one. @type {Session[]} */
  earlier: [],
  /** Which picture was asked for, if one was. @type {boolean | null} */
  graph: null,
  /** Requests run one after another, each on the session that the one before it left. */
  queue: Promise.resolve(),
  waiting: 0,
};

/** @param {Story | undefined} history */
function wantsGraph(history) {
  return app.graph ?? !history?.diagram;
}

/** @param {Order} order @returns {Promise<Frame>} */
async function send(order) {
  const whole = { session: app.frame.session, ...order };
  if (recording) return replayed(recording, whole);
  const body = JSON.stringify({ ...whole, graph: app.graph, revision: app.frame.revision });
  const response = await fetch("/api/run", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body,
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @param {Order} order @param {Reply | null} kept a reply to go on showing */
async function perform(order, kept) {
  try {
    const frame = await send(order);
    if (order.download && frame.reply) return download(order.download, frame.reply.text);
    draw(frame, !order.session || Boolean(order.command));
    show(kept ?? frame.reply, frame.errors);
  } catch (error) {
    fill(
      "reply",
      drawFailure({
        message: "The server gave no answer. Is tlars explore still running?",
        help: String(error),
      }),
    );
  }
}

/** @param {Order} order @param {Reply | null} kept */
function ask(order, kept = null) {
  document.body.dataset.waiting = String(++app.waiting);
  app.queue = app.queue
    .then(() => perform(order, kept))
    .then(() => {
      document.body.dataset.waiting = String(--app.waiting);
      byId("busy").hidden = true;
    });
}

/** @param {string} command */
function run(command) {
  ask({ command });
}

/** @param {Frame} frame @param {boolean} undoable */
function draw(frame, undoable) {
  const before = /** @type {Session | undefined} */ (app.frame.session),
    { session } = frame;
  const isNew = frame.spec !== null && frame.spec !== app.spec;
  const focused = document.activeElement?.getAttribute("data-guard");
  if (before && undoable && toLink(before) !== toLink(session)) app.earlier.push(before);
  app.frame = frame;
  if (frame.spec && isNew) {
    app.spec = frame.spec;
    document.title = `${app.spec.name} · tlars`;
    fill("name", app.spec.name);
    fill(
      "modules",
      ...app.spec.modules.map(({ file }) =>
        html("option", { value: file }, file.split(/[/\\]/).at(-1)),
      ),
    );
    fill("about", app.spec.remarks.join(" "));
  }
  history.replaceState(null, "", toLink(session));
  if (isNew || String(before?.off) !== String(session.off)) {
    drawSource(app.spec, session);
    drawGuards(app.spec, session);
  }
  if (isNew || !session.lesson || before?.lesson !== session.lesson || before.page !== session.page)
    drawLesson(app.spec, session);
  fill("position", `State ${session.at} of ${session.steps.length}`);
  byId("back").disabled = session.at === 0;
  byId("forward").disabled = session.at === session.steps.length;
  byId("undo").disabled = !app.earlier.length;
  drawNotices(frame);
  drawChoices(frame, app.spec);
  drawPicture(frame);
  drawState(frame);
  drawTimeline(frame);
  const last = frame.history.timeline[session.at - 1]?.name;
  pointAt(app.spec.actions.find((action) => action.name === last)?.source);
  [...document.querySelectorAll("button")]
    .find((button) => focused && button.dataset.guard === focused)
    ?.focus({ preventScroll: true });
}

/** @param {"behaviour" | "page"} kind @param {string} text */
function download(kind, text) {
  const href = URL.createObjectURL(new Blob([text]));
  html("a", {
    href,
    download: `${app.spec.name}.${kind === "page" ? "html" : "trace.json"}`,
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Shows how far a slow request is, and notices when the spec's files change. */
async function poll() {
  const waited = app.waiting > 0;
  const status = /** @type {Status | null} */ (
    await fetch("/api/status")
      .then((response) => response.json())
      .catch(() => null)
  );
  if (waited && app.waiting > 0) {
    const search = status?.search;
    fill(
      "progress",
      search
        ? `Searching: ${search.distinct.toLocaleString()} states, depth ${search.depth}`
        : "Evaluating…",
    );
    byId("busy").hidden = false;
  } else if (
    !waited &&
    app.waiting === 0 &&
    status &&
    (status.changed || status.revision !== app.frame.revision)
  ) {
    ask({});
  }
  setTimeout(poll, app.waiting ? 200 : 600);
}

/** @param {string} command */
function submit(command) {
  const text = byId("expression").value.trim();
  if (!text) return byId("expression").focus();
  byId("history").prepend(html("option", { value: text }));
  run(command + text);
}

/** @param {number} by */
function move(by) {
  if (recording)
    run(
      `:goto ${Math.max(1, Math.min(app.frame.session.steps.length, app.frame.session.at + by))}`,
    );
  else run(`:${by < 0 ? "back" : "forward"} ${Math.abs(by)}`);
}

/** @param {boolean} graph */
function choosePicture(graph) {
  app.graph = graph;
  ask({});
}

function choiceButtons() {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".choice")]);
}

/** @param {number} by */
function focusChoice(by) {
  const buttons = choiceButtons(),
    at = buttons.findIndex((button) => button === document.activeElement);
  buttons.at(at < 0 ? Math.min(by, 0) : (at + by) % buttons.length)?.focus();
}

/** What each button does, by its id. @type {Record<string, () => unknown>} */
const BUTTONS = {
  back: () => move(-1),
  forward: () => move(1),
  undo: () => app.earlier.length && ask({ session: app.earlier.pop() }),
  random: () => run(":random"),
  reset: () => run(":reset"),
  save: () => ask({ download: "behaviour" }),
  open: () => byId("file").click(),
  export: () => ask({ download: "page" }),
  large: () => {
    document.documentElement.classList.toggle("large");
    drawPicture(app.frame);
  },
  theme: () => document.documentElement.classList.toggle("dark"),
  keys: () => document.querySelector("dialog")?.showModal(),
  "show-diagram": () => choosePicture(false),
  "show-graph": () => choosePicture(true),
  evaluate: () => submit(""),
  watch: () => submit(":watch "),
  why: () => submit(":why "),
  reach: () => submit(":reach "),
  cancel: () => app.waiting && !recording && fetch("/api/cancel", { method: "POST" }),
};

/** @type {Partial<Record<string, () => unknown>>} */
const KEYS = {
  ArrowLeft: BUTTONS.back,
  ArrowRight: BUTTONS.forward,
  ArrowUp: () => focusChoice(-1),
  ArrowDown: () => focusChoice(1),
  Home: () => run(":goto 1"),
  End: () => run(`:goto ${app.frame.session.steps.length}`),
  u: BUTTONS.undo,
  r: BUTTONS.random,
  g: () => choosePicture(!wantsGraph(app.frame.history)),
  n: () => turnPage(1),
  p: () => turnPage(-1),
  t: BUTTONS.theme,
  l: BUTTONS.large,
  "/": () => byId("expression").focus(),
  "?": BUTTONS.keys,
};

for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "Escape") {
    BUTTONS.cancel();
    byId("expression").blur();
  } else if (target === byId("expression")) {
    if (key === "Enter") submit("");
  } else if (!(
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    target instanceof HTMLSelectElement ||
    target === byId("source")
  )) {
    const action = /^[1-9]$/.test(key)
      ? () => choiceButtons()[Number(key) - 1]?.click()
      : KEYS[key];
    if (!action) return;
    event.preventDefault();
    action();
  }
});
byId("modules").addEventListener("change", () => drawSource(app.spec, app.frame.session));
byId("lessons").addEventListener("change", () => {
  const name = app.spec.lessons.find((lesson) => lesson.name === byId("lessons").value)?.name;
  byId("lessons").blur();
  run(`:lesson ${name ?? ""}`);
});
byId("file").addEventListener("change", async () => {
  const load = await byId("file").files?.[0]?.text();
  byId("file").value = "";
  ask({ load });
});
addEventListener("resize", () => app.frame.session && drawPicture(app.frame));
addEventListener("hashchange", () => ask({ session: fromLink(location.hash) }));

document.documentElement.classList.toggle(
  "dark",
  matchMedia("(prefers-color-scheme: dark)").matches,
);
document.body.classList.toggle("recorded", Boolean(recording));
ask({ session: fromLink(location.hash) });
if (!recording) setTimeout(poll, 600);
