// The message diagram and the graph of nearby states. Lengths are in units of a fourteenth of the
// text's size.

const LETTER = 6.7,
  LINE = 14,
  COLOURS = 6;

/** The scale at which a picture fills its panel, within what is legible. @param {number} width */
function fitting(width) {
  const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
  return Math.min(1.1 * unit, Math.max(0.78 * unit, (byId("picture").clientWidth - 2) / width));
}

/**
 * @param {number} width
 * @param {number} height
 * @param {number} scale
 * @param {string} label
 * @param {Child[]} parts
 */
function canvas(width, height, scale, label, ...parts) {
  const size = { viewBox: `0 0 ${width} ${height}`, width: width * scale, height: height * scale };
  return svg("svg", { ...size, role: "img", "aria-label": label }, ...parts);
}

function arrowheads() {
  const shape = {
    viewBox: "0 0 10 10",
    refX: 9,
    refY: 5,
    markerWidth: 9,
    markerHeight: 9,
    markerUnits: "userSpaceOnUse",
    orient: "auto",
  };
  return svg(
    "defs",
    {},
    ...["head", "head-now"].map((id) =>
      svg("marker", { id, ...shape }, svg("path", { d: "M0,1L10,5L0,9z" })),
    ),
  );
}

/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
function curve(x1, y1, x2, y2) {
  const bend = Math.max(18, Math.abs(x2 - x1) / 2) * Math.sign(x2 - x1);
  return `M${x1},${y1}C${x1 + bend},${y1} ${x2 - bend},${y2} ${x2},${y2}`;
}

/**
 * The text on a step's card: a heading, then the fields of what it sent.
 * @param {DiagramEvent} event
 * @param {string} lane
 */
function cardLines(event, lane) {
  if (!event.sent.length) return [clipped(event.action.replace(`(${lane})`, ""), 28)];
  const kinds = [...new Set(event.sent.map((message) => message.kind))].join(", ");
  /** @param {[string, string]} field */
  const lines = ([name, value]) => {
    const records =
      value.length > 20 && /^\{\[.*\]\}$/.test(value) ? value.slice(2, -2).split("], [") : null;
    return records
      ? [name, ...records.map((record) => "· " + record.replaceAll(" |->", "").replaceAll(",", ""))]
      : [`${name} ${value}`];
  };
  const [first, ...others] = event.sent;
  const body = others.length
    ? event.sent.map((message) => message.fields.flat().join(" "))
    : first.fields.flatMap(lines);
  const shown = body.length > 5 ? [...body.slice(0, 4), `and ${body.length - 4} more`] : body;
  return [others.length ? `${kinds} ×${event.sent.length}` : kinds, ...shown].map((line) =>
    clipped(line, 28),
  );
}

/** @param {Diagram} diagram @param {number} at */
function drawDiagram(diagram, at) {
  const kinds = [
    ...new Set(diagram.events.flatMap((event) => event.sent.map((message) => message.kind))),
  ];
  const margin = 12 + 8 * Math.max(...diagram.lanes.map((lane) => Math.min(lane.length, 16)));
  const cards = diagram.events.map((event) => {
    const lines = cardLines(event, diagram.lanes[event.lane]);
    const width = Math.max(
      lines[0].length * (event.sent.length ? 8 : LETTER) + 26,
      ...lines.map((line) => line.length * LETTER + 12),
    );
    return { event, lines, width, height: lines.length * LINE + 9, x: 0, y: 0 };
  });
  let bottom = 0;
  const middles = diagram.lanes.map((_, lane) => {
    const height =
      20 + Math.max(...cards.filter((card) => card.event.lane === lane).map((card) => card.height));
    return (bottom += height) - height / 2;
  });
  // Each card starts after the step before it, clear of its own lane's last card and of all that it
  // read.
  let previous = -10;
  const ends = diagram.lanes.map(() => -8);
  const senders = (/** @type {DiagramEvent} */ event) => [
    ...new Set(event.read.map(([state]) => cards[state - 2])),
  ];
  for (const card of cards) {
    const after = senders(card.event).map((sender) => sender.x + sender.width + 30);
    card.x = previous = Math.max(previous + 14, ends[card.event.lane] + 12, ...after);
    card.y = middles[card.event.lane];
    ends[card.event.lane] = card.x + card.width;
  }
  const width = Math.max(...ends) + 16;
  const when = (/** @type {DiagramEvent} */ event) => ({
    now: event.state === at,
    future: event.state > at,
  });
  const lanes = middles.map((y) => svg("line", { class: "lane", x1: 0, x2: width, y1: y, y2: y }));
  const names = diagram.lanes.map((lane, row) =>
    svg("text", { class: "lane-name", x: 2, y: middles[row] + 4 }, clipped(lane, 16)),
  );
  const arrows = cards.flatMap((card) =>
    senders(card.event).map((from) => {
      const [x1, x2, rise] = [from.x + from.width, card.x, card.y - card.height / 2 - 16];
      const d =
        from.y === card.y && x2 - x1 > 90
          ? `M${x1},${from.y}C${x1 + 20},${rise} ${x2 - 20},${rise} ${x2},${card.y}`
          : curve(x1, from.y, x2, card.y);
      return svg("path", { class: classes({ arrow: true, ...when(card.event) }), d });
    }),
  );
  const marks = cards.map(({ event, lines, width, height, x, y }) => {
    const colour = event.sent.length
      ? `kind-${kinds.indexOf(event.sent[0].kind) % COLOURS}`
      : "silent";
    const about = [
      `State ${event.state}: ${event.action}`,
      ...event.sent.map((message) => message.text),
    ].join("\n");
    return svg(
      "g",
      {
        class: classes({ card: true, [colour]: true, ...when(event) }),
        transform: `translate(${x},${y - height / 2})`,
        click: () => run(`:goto ${event.state}`),
      },
      svg("title", {}, about),
      svg("rect", { width, height, rx: 6 }),
      svg("text", { class: "number", x: width - 4, y: 12 }, String(event.state)),
      ...lines.map((line, row) =>
        svg(
          "text",
          { class: row || !event.sent.length ? "field" : "heading", x: 6, y: 15 + row * LINE },
          line,
        ),
      ),
    );
  });
  // The names stay in view when the rest scrolls.
  const scale = fitting(margin + width);
  return html(
    "div",
    { class: "diagram" },
    canvas(margin, bottom, scale, "The processes", ...names),
    canvas(
      width,
      bottom,
      scale,
      "The messages sent, by process",
      arrowheads(),
      ...lanes,
      ...arrows,
      ...marks,
    ),
  );
}

/** @param {Graph} graph @param {Session} session */
function drawGraph(graph, session) {
  const brief = (/** @type {string} */ label) => label.replaceAll(" |->", ":").replaceAll('"', "");
  const distances = [...new Set(graph.nodes.map((node) => node.distance))];
  const columns = distances.map((distance) =>
    graph.nodes.filter((node) => node.distance === distance),
  );
  const texts = new Map(
    graph.nodes.map((node) => [
      node,
      (brief(node.label).match(/\S.{0,21}(?=, |$)|\S.{0,21}(?= |$)|\S{22}/g) ?? [])
        .map((line) => line.replace(/^, /, ""))
        .slice(0, 3),
    ]),
  );
  const arrival = (/** @type {Graph["nodes"][0]} */ node) =>
    clipped((node.distance ? node.steps.at(-1) : session.steps[session.at - 1])?.action ?? "", 22);
  const row = 28 + LINE * Math.max(...[...texts.values()].map((lines) => lines.length));
  const height = row * Math.max(...columns.map((column) => column.length));
  let left = 2;
  const boxes = columns.flatMap((column) => {
    const width =
      14 +
      LETTER *
        Math.max(
          ...column
            .flatMap((node) => [...(texts.get(node) ?? []), arrival(node)])
            .map((line) => line.length),
        );
    const x = left;
    left += width + 44;
    return column.map((node, place) => ({
      node,
      x,
      width,
      y: height / 2 + (place - (column.length - 1) / 2) * row,
    }));
  });
  const edges = graph.edges.map(([from, action, to]) => {
    const [a, b] = [boxes[from], boxes[to]],
      side = a.x + a.width;
    const d =
      a.x < b.x
        ? curve(side, a.y, b.x, b.y)
        : a.x > b.x
          ? curve(a.x, a.y + 6, b.x + b.width, b.y + 6)
          : `M${side},${a.y}C${side + 26},${a.y} ${side + 26},${b.y} ${side},${b.y}`;
    return svg(
      "path",
      { class: classes({ arrow: true, now: a.node.distance === 0, back: a.x >= b.x }), d },
      svg("title", {}, action),
    );
  });
  const nodes = boxes.map(({ node, x, y, width }) => {
    const steps = [...session.steps.slice(0, session.at), ...node.steps];
    const go = () =>
      node.distance <= 0
        ? run(`:goto ${session.at + node.distance}`)
        : recording || ask({ session: { ...session, steps, at: steps.length } });
    return svg(
      "g",
      {
        class: classes({ card: true, silent: true, now: node.distance === 0, broken: node.broken }),
        transform: `translate(${x},${y - row / 2 + 3})`,
        click: go,
      },
      svg("title", {}, node.label + (node.broken ? "\nAn invariant is false here." : "")),
      svg("rect", { width, height: row - 6, rx: 6 }),
      svg(
        "text",
        { class: "field action", x: 7, y: 14 },
        node.distance < 0 ? "before" : arrival(node),
      ),
      ...(texts.get(node) ?? []).map((line, at) =>
        svg("text", { class: "field", x: 7, y: 28 + at * LINE }, line),
      ),
    );
  });
  return canvas(
    left - 14,
    height,
    fitting(left - 14),
    "The states within two steps",
    arrowheads(),
    ...edges,
    ...nodes,
  );
}

/** @param {Frame} frame */
function drawPicture({ history, moment, session }) {
  const graph = wantsGraph(history);
  byId("show-graph").setAttribute("aria-pressed", String(graph));
  byId("show-diagram").setAttribute("aria-pressed", String(!graph));
  const hint = (/** @type {string} */ text) => html("p", { class: "hint" }, text);
  if (!graph) {
    const empty =
      "No message yet. When a step adds a record to a set, it is drawn here, " +
      "with arrows from the records that the step read.";
    fill("picture", history.diagram ? drawDiagram(history.diagram, session.at) : hint(empty));
  } else if (moment.graph?.nodes.length) {
    fill(
      "picture",
      drawGraph(moment.graph, session),
      moment.graph.partial && hint("Some states are left out."),
    );
  } else {
    fill("picture", hint("Choose an initial state."));
  }
  reveal(byId("picture"), byId("picture").querySelector(".card.now"));
}
