// The source: its colours, the part in question, and the guards that are off.

const KEYWORDS = new Set(
  `ASSUME ASSUMPTION AXIOM BOOLEAN BY CASE CHOOSE CONSTANT CONSTANTS DEF DOMAIN ELSE
   ENABLED EXCEPT EXTENDS FALSE IF IN INSTANCE LAMBDA LEMMA LET LOCAL MODULE OBVIOUS
   OTHER PROOF PROVE QED RECURSIVE STRING SUBSET THEN THEOREM TRUE UNCHANGED UNION
   VARIABLE VARIABLES WITH`.split(/\s+/),
);

/** TLA+ text as runs, each with its colour. @param {string} text @returns {[string, string][]} */
function coloured(text) {
  const token =
    /(\(\*)|(\\\*.*|-{4,}|={4,})|("(?:[^"\\\n]|\\.)*")|(\w+)|(\/\\|\\\/|\\[a-zA-Z]+|=>|==|~)| \|-> |\s+|[^]/y;
  /** @type {[string, string][]} */
  const runs = [];
  for (let found; (found = token.exec(text));) {
    const [whole, opening, comment, string, word, operator] = found;
    if (opening) {
      const bracket = /\(\*|\*\)|$/g;
      bracket.lastIndex = token.lastIndex;
      for (let depth = 1; depth > 0;)
        depth += { "(*": 1, "*)": -1 }[bracket.exec(text)?.[0] ?? ""] ?? -depth;
      token.lastIndex = bracket.lastIndex;
      runs.push(["comment", text.slice(found.index, token.lastIndex)]);
    } else if (word) {
      const defines = /^(\([^()]*\))?\s*==[^=]/.test(
        text.slice(token.lastIndex, token.lastIndex + 120),
      );
      runs.push([
        KEYWORDS.has(word) ? "keyword" : /^\d+$/.test(word) ? "literal" : defines ? "defined" : "",
        word,
      ]);
    } else {
      runs.push([comment ? "comment" : string ? "literal" : operator ? "operator" : "", whole]);
    }
  }
  return runs;
}

/** @param {string} text */
function code(text) {
  const runs = coloured(text).map(([colour, run]) =>
    colour ? html("span", { class: colour }, run) : run.replace(" |-> ", "\u00a0↦\u00a0"),
  );
  return html("code", {}, ...runs);
}

/** Where each run of the module on show starts. @type {[number, HTMLElement][]} */
let sourceRuns = [];

/** @param {Outline} spec @param {Session} session */
function drawSource(spec, session) {
  const module =
    spec.modules.find((module) => module.file === byId("modules").value) ?? spec.modules[0];
  const guards = spec.guards.filter((guard) => guard.source.file === module.file);
  let [start, line] = [0, 1];
  const lineNumber = () => html("i", { class: "line", "data-line": line++ });
  const parts = [lineNumber()];
  sourceRuns = [];
  for (const [colour, run] of coloured(module.text)) {
    for (const piece of run.split(/(\n)/).filter(Boolean)) {
      const around = guards.filter(
        (guard) => guard.source.start <= start && start < guard.source.end,
      );
      const off = around.some((guard) => session.off.includes(guard.name));
      const element = html("span", { class: classes({ [colour]: colour, off }) }, piece);
      sourceRuns.push([start, element]);
      parts.push(element, ...(piece === "\n" ? [lineNumber()] : []));
      start += piece.length;
    }
  }
  byId("source").replaceChildren();
  for (const part of parts) byId("source").append(part);
}

/** Marks a piece of the source and brings it into view. @param {Excerpt | undefined} excerpt */
function pointAt(excerpt) {
  if (!excerpt || !app.spec.modules.some((module) => module.file === excerpt.file)) return;
  if (byId("modules").value !== excerpt.file) {
    byId("modules").value = excerpt.file;
    drawSource(app.spec, app.frame.session);
  }
  for (const [start, element] of sourceRuns)
    element.classList.toggle("marked", excerpt.start <= start && start < excerpt.end);
  const box = byId("source"),
    marked = box.querySelectorAll(".marked");
  reveal(box, marked[marked.length - 1]);
  reveal(box, marked[0]);
  box.scrollLeft = 0;
}

/**
 * Attributes that make an element point at its source.
 * @param {Excerpt | undefined} excerpt
 * @returns {Attributes}
 */
function pointing(excerpt) {
  return { mouseenter: () => pointAt(excerpt), focus: () => pointAt(excerpt) };
}
