// The state as tables, the invariants and watches, and the timeline.

/** @param {Table} table */
function drawTable(table) {
  const name = html("h3", { class: classes({ touched: table.changed }) }, table.name);
  const more = table.more > 0 && html("p", { class: "hint" }, `and ${table.more} more`);
  if (table.text !== null) {
    const value = html(
      "span",
      { class: classes({ chip: true, changed: table.changed }) },
      code(table.text),
    );
    return html(
      "div",
      { class: "variable inline" },
      name,
      value,
      table.was !== null && html("span", { class: "hint" }, `was ${clipped(table.was, 60)}`),
    );
  }
  if (!table.columns.length && table.rows[0].key === null) {
    const chips = table.rows.map(({ cells: [[text, changed]], removed }) =>
      html("span", { class: classes({ chip: true, changed, removed }) }, code(text)),
    );
    return html("div", { class: "variable inline" }, name, "{", ...chips, "}", more);
  }
  const keyed = table.rows[0].key !== null;
  const head =
    table.columns.length > 0 &&
    html(
      "tr",
      {},
      keyed && html("th", {}),
      ...table.columns.map((column) => html("th", {}, column)),
    );
  const rows = table.rows.map(({ key, cells, removed }) =>
    html(
      "tr",
      { class: classes({ removed }) },
      keyed && html("th", {}, key),
      ...cells.map(([text, changed]) => html("td", { class: classes({ changed }) }, code(text))),
    ),
  );
  return html("div", { class: "variable" }, name, html("table", {}, head, ...rows), more);
}

/** @param {Track} track @param {number} at */
function readingAt(track, at) {
  return track.readings[at - 1] ?? { error: "there is no state yet" };
}

/** @param {Frame} frame */
function drawState({ history, moment, session }) {
  const invariants = history.invariants
    .filter(() => session.at > 0)
    .map((track) => {
      const { value, error } = readingAt(track, session.at),
        holds = value === "TRUE";
      const title = error ?? `This invariant is ${value}. Click to see why.`;
      return html(
        "button",
        {
          class: `invariant ${holds ? "true" : "false"}`,
          title,
          click: () => run(`:why ${track.name}`),
        },
        `${holds ? "✓" : error ? "!" : "✗"} ${track.name}`,
      );
    });
  const watches = history.watches.map((track) => {
    const { value, error } = readingAt(track, session.at);
    return html(
      "div",
      { class: "watch" },
      code(track.name),
      " is ",
      value === undefined
        ? html("span", { class: "false" }, `in error: ${error}`)
        : html("b", {}, code(value)),
      (value === "TRUE" || value === "FALSE") &&
        html("button", { class: "small", click: () => run(`:why ${track.name}`) }, "why?"),
      html(
        "button",
        {
          class: "small live",
          "aria-label": "Stop watching",
          click: () => run(`:unwatch ${history.watches.indexOf(track) + 1}`),
        },
        "×",
      ),
    );
  });
  fill("invariants", ...invariants, ...watches);
  fill("state", ...moment.tables.map(drawTable));
  reveal(byId("now"), byId("state").querySelector(".changed"));
}

/** @param {Frame} frame */
function drawTimeline({ history, session }) {
  const checked = history.invariants.length > 0;
  const head = html(
    "tr",
    {},
    html("th", {}),
    html("th", {}, "step"),
    html("th", {}, "changes"),
    ...history.watches.map((track) => html("th", { title: track.name }, clipped(track.name, 22))),
    checked && html("th", {}, "invariants"),
  );
  const rows = history.timeline.map((move, index) => {
    const state = index + 1;
    const broken = history.invariants
      .filter((track) => readingAt(track, state).value !== "TRUE")
      .map((track) => track.name);
    const watches = history.watches.map((track) => {
      const { value, error } = readingAt(track, state),
        changed = index > 0 && value !== readingAt(track, index).value;
      return html(
        "td",
        { class: classes({ changed }), title: error },
        code(clipped(value ?? "–", 60)),
      );
    });
    return html(
      "tr",
      {
        class: classes({ now: state === session.at, future: state > session.at }),
        click: () => run(`:goto ${state}`),
      },
      html("th", {}, String(state)),
      html("td", { class: "action" }, move.action),
      html(
        "td",
        {},
        ...move.changes.slice(0, 8).map((change) => html("div", {}, code(clipped(change, 300)))),
        move.changes.length > 8 && "…",
      ),
      ...watches,
      checked &&
        html(
          "td",
          { class: broken.length ? "false" : "true" },
          broken.length ? `✗ ${broken.join(", ")}` : "✓",
        ),
    );
  });
  fill("timeline", html("table", {}, head, ...rows));
  reveal(byId("timeline"), byId("timeline").querySelector(".now"));
}
