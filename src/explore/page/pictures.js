// The message diagram and the graph of nearby states. Lengths are in units of a fourteenth of the text's size.

const LETTER = 6.7, LINE = 14, COLOURS = 6;

/** @param {number} width @param {number} height @param {string} label @param {Child[]} parts */
function canvas(width, height, label, ...parts) {
  const head = (/** @type {string} */ id) =>
    svg("marker", { id, viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 9, markerHeight: 9, markerUnits: "userSpaceOnUse", orient: "auto" },
      svg("path", { d: "M0,1L10,5L0,9z" }));
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, svg("defs", {}, head("head"), head("head-now")), ...parts);
  Object.assign(/** @type {SVGElement} */ (picture).style, { width: `${width / 14}rem`, minWidth: `${width / 17}rem` });
  return picture;
}

/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
function curve(x1, y1, x2, y2) {
  const bend = Math.max(18, Math.abs(x2 - x1) / 2) * Math.sign(x2 - x1);
  return `M${x1},${y1}C${x1 + bend},${y1} ${x2 - bend},${y2} ${x2},${y2}`;
}

/** The text on a step's card: a heading, then the fields of what it sent. @param {DiagramEvent} event */
function cardLines(event) {
  if (!event.sent.length) return [event.action];
  const kinds = [...new Set(event.sent.map((message) => message.kind))].join(", ");
  /** @param {[string, string]} field */
  const lines = ([name, value]) => {
    const records = value.length > 20 && /^\{\[.*\]\}$/.test(value) ? value.slice(2, -2).split("], [") : null;
    return records ? [name, ...records.map((record) => "· " + record.replaceAll(" |->", "").replaceAll(",", ""))] : [`${name} ${value}`];
  };
  const [first, ...others] = event.sent;
  const body = others.length ? event.sent.map((message) => message.fields.flat().join(" ")) : first.fields.flatMap(lines);
  const shown = body.length > 5 ? [...body.slice(0, 4), `and ${body.length - 4} more`] : body;
  return [others.length ? `${kinds} ×${event.sent.length}` : kinds, ...shown].map((line) => clipped(line, 28));
}

/** @param {Diagram} diagram @param {number} at */
function drawDiagram(diagram, at) {
  const kinds = [...new Set(diagram.events.flatMap((event) => event.sent.map((message) => message.kind)))];
  const margin = 20 + 8 * Math.max(...diagram.lanes.map((lane) => Math.min(lane.length, 16)));
  const cards = diagram.events.map((event) => {
    const lines = cardLines(event);
    const width = Math.max(lines[0].length * 8 + 30, ...lines.map((line) => line.length * LETTER + 12));
    return { event, lines, width, height: lines.length * LINE + 9, x: 0, y: 0 };
  });
  let bottom = 0;
  const middles = diagram.lanes.map((_, lane) => {
    const height = 20 + Math.max(...cards.filter((card) => card.event.lane === lane).map((card) => card.height));
    return (bottom += height) - height / 2;
  });
  // Each card starts after the step before it, clear of its own lane's last card and of all that it read.
  let previous = margin - 14;
  const ends = diagram.lanes.map(() => 0);
  const senders = (/** @type {DiagramEvent} */ event) => [...new Set(event.read.map(([state]) => cards[state - 2]))];
  for (const card of cards) {
    const after = senders(card.event).map((sender) => sender.x + sender.width + 30);
    card.x = previous = Math.max(previous + 14, ends[card.event.lane] + 12, ...after);
    card.y = middles[card.event.lane];
    ends[card.event.lane] = card.x + card.width;
  }
  const width = Math.max(...ends) + 16;
  const when = (/** @type {DiagramEvent} */ event) => ({ now: event.state === at, future: event.state > at });
  const lanes = diagram.lanes.flatMap((lane, row) => [
    svg("line", { class: "lane", x1: margin - 8, x2: width, y1: middles[row], y2: middles[row] }),
    svg("text", { class: "lane-name", x: 2, y: middles[row] + 4 }, clipped(lane, 16)),
  ]);
  const arrows = cards.flatMap((card) =>
    senders(card.event).map((from) => {
      const [x1, x2, rise] = [from.x + from.width, card.x, card.y - card.height / 2 - 16];
      const d = from.y === card.y && x2 - x1 > 50 ? `M${x1},${from.y}C${x1 + 20},${rise} ${x2 - 20},${rise} ${x2},${card.y}` : curve(x1, from.y, x2, card.y);
      return svg("path", { class: classes({ arrow: true, ...when(card.event) }), d });
    }));
  const marks = cards.map(({ event, lines, width, height, x, y }) => {
    const colour = event.sent.length ? `kind-${kinds.indexOf(event.sent[0].kind) % COLOURS}` : "silent";
    const about = [`State ${event.state}: ${event.action}`, ...event.sent.map((message) => message.text)].join("\n");
    return svg("g", { class: classes({ card: true, [colour]: true, ...when(event) }), transform: `translate(${x},${y - height / 2})`, click: () => run(`:goto ${event.state}`) },
      svg("title", {}, about),
      svg("rect", { width, height, rx: 6 }),
      svg("text", { class: "number", x: width - 4, y: 12 }, String(event.state)),
      ...lines.map((line, row) => svg("text", { class: row ? "field" : "heading", x: 6, y: 15 + row * LINE }, line)));
  });
  return canvas(width, bottom, "The messages sent, by process", ...lanes, ...arrows, ...marks);
}

/** @param {Graph} graph @param {Session} session */
function drawGraph(graph, session) {
  const brief = (/** @type {string} */ label) => label.replaceAll(" |->", ":").replaceAll('"', "");
  const distances = [...new Set(graph.nodes.map((node) => node.distance))];
  const columns = distances.map((distance) => graph.nodes.filter((node) => node.distance === distance));
  const texts = new Map(graph.nodes.map((node) => [node, (brief(node.label).match(/\S.{0,21}(?=, |$)|\S.{0,21}(?= |$)|\S{22}/g) ?? []).map((line) => line.replace(/^, /, "")).slice(0, 3)]));
  const arrival = (/** @type {Graph["nodes"][0]} */ node) => clipped((node.distance ? node.steps.at(-1) : session.steps[session.at - 1])?.action ?? "", 22);
  const row = 28 + LINE * Math.max(...[...texts.values()].map((lines) => lines.length));
  const height = row * Math.max(...columns.map((column) => column.length));
  let left = 2;
  const boxes = columns.flatMap((column) => {
    const width = 14 + LETTER * Math.max(...column.flatMap((node) => [...(texts.get(node) ?? []), arrival(node)]).map((line) => line.length));
    const x = left;
    left += width + 44;
    return column.map((node, place) => ({ node, x, width, y: height / 2 + (place - (column.length - 1) / 2) * row }));
  });
  const edges = graph.edges.map(([from, action, to]) => {
    const [a, b] = [boxes[from], boxes[to]], side = a.x + a.width;
    const d = a.x < b.x ? curve(side, a.y, b.x, b.y) : a.x > b.x ? curve(a.x, a.y + 6, b.x + b.width, b.y + 6) : `M${side},${a.y}C${side + 26},${a.y} ${side + 26},${b.y} ${side},${b.y}`;
    return svg("path", { class: classes({ arrow: true, now: a.node.distance === 0, back: a.x >= b.x }), d }, svg("title", {}, action));
  });
  const nodes = boxes.map(({ node, x, y, width }) => {
    const steps = [...session.steps.slice(0, session.at), ...node.steps];
    const go = () => (node.distance <= 0 ? run(`:goto ${session.at + node.distance}`) : recording || ask({ session: { ...session, steps, at: steps.length } }));
    return svg("g", { class: classes({ card: true, silent: true, now: node.distance === 0, broken: node.broken }), transform: `translate(${x},${y - row / 2 + 3})`, click: go },
      svg("title", {}, node.label + (node.broken ? "\nAn invariant is false here." : "")),
      svg("rect", { width, height: row - 6, rx: 6 }),
      svg("text", { class: "field action", x: 7, y: 14 }, node.distance < 0 ? "before" : arrival(node)),
      ...(texts.get(node) ?? []).map((line, at) => svg("text", { class: "field", x: 7, y: 28 + at * LINE }, line)));
  });
  return canvas(left - 14, height, "The states within two steps", ...edges, ...nodes);
}

/** @param {Frame} frame */
function drawPicture({ history, moment, session }) {
  const graph = wantsGraph(history);
  byId("show-graph").setAttribute("aria-pressed", String(graph));
  byId("show-diagram").setAttribute("aria-pressed", String(!graph));
  const hint = (/** @type {string} */ text) => html("p", { class: "hint" }, text);
  if (!graph) {
    const empty = "No message yet. When a step adds a record to a set, it is drawn here, with arrows from the records that the step read.";
    fill("picture", history.diagram ? drawDiagram(history.diagram, session.at) : hint(empty));
  } else if (moment.graph?.nodes.length) {
    fill("picture", drawGraph(moment.graph, session), moment.graph.partial && hint("Some states are left out."));
  } else {
    fill("picture", hint("Choose an initial state."));
  }
  reveal(byId("picture"), byId("picture").querySelector(".card.now"));
}
