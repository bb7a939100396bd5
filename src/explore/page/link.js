// The session in the address bar, and the answers that an exported page gives itself.

/** @param {Session} session */
function toLink(session) {
  const pairs = [
    ...session.steps.map((step) => ["step", `${step.action}~${step.digest}`]),
    ["at", String(session.at)],
    ...session.watches.map((watch) => ["watch", watch]),
    ...session.off.map((guard) => ["off", guard]),
    ...(session.lesson
      ? [
          ["lesson", session.lesson],
          ["page", String(session.page)],
        ]
      : []),
  ];
  return "#" + pairs.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&");
}

/** @param {string} link @returns {Session | null} */
function fromLink(link) {
  const fields = new URLSearchParams(link.slice(1));
  if (!fields.has("at")) return null;
  /** @param {string} key */
  const number = (key) => Math.min(1e9, Math.max(0, parseInt(fields.get(key) ?? "") || 0));
  const steps = fields.getAll("step").map((step) => {
    const cut = step.includes("~") ? step.lastIndexOf("~") : step.length;
    return { action: step.slice(0, cut), digest: step.slice(cut + 1) };
  });
  const [watches, off] = [fields.getAll("watch"), fields.getAll("off")];
  return {
    steps,
    at: number("at"),
    watches,
    off,
    lesson: fields.get("lesson"),
    page: number("page"),
  };
}

/** @param {Recording} recording @param {Order} order @returns {Frame} */
function replayed(recording, order) {
  const [, name, rest] = /^:(\w+) ?(.*)$/s.exec(order.command ?? "") ?? [];
  const number = name === "lesson" ? Number(rest.split(" ")[1]) : order.session?.page;
  const page = recording.pages[(number || 1) - 1] ?? recording.pages[0];
  const opening = name === "lesson" || !order.session;
  const wanted = name === "goto" ? Number(rest) : opening ? page.session.at : order.session?.at;
  const state = page.states.find((state) => state.at === wanted) ?? page.states[0];
  const reply = opening ? page.reply : name === "why" ? state.reasons[rest] : null;
  const [session, history, moment] = [
    { ...page.session, at: state.at },
    page.history,
    state.moment,
  ];
  return {
    session,
    history,
    moment,
    reply,
    revision: 1,
    spec: recording.spec,
    remarks: [],
    errors: [],
    unloadable: [],
  };
}
