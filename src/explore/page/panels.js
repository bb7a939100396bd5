// The choices, the guards, the answers to questions, and lessons.

/** @param {Frame} frame @param {Outline} spec */
function drawChoices({ moment, session }, spec) {
  const nameOf = (/** @type {string | null} */ action) => (action ?? "").split("(")[0];
  const present = [
    ...moment.choices.map((choice) => choice.name),
    ...moment.idle.map(nameOf),
    ...moment.disabled.map((why) => nameOf(why.action)),
  ];
  // In the order of the source, so that an action keeps its place from state to state.
  const written = [...spec.actions]
    .sort((a, b) => a.source.start - b.source.start)
    .map((action) => action.name);
  const names = [...new Set([...written.filter((name) => present.includes(name)), ...present])];
  let shortcut = 0;
  const groups = names.map((name) => {
    const definition = spec.actions.find((action) => action.name === name);
    const choices = moment.choices.flatMap((choice, index) =>
      choice.name !== name
        ? []
        : [
            html(
              "button",
              {
                class: "choice",
                disabled: Boolean(recording),
                click: () => run(`:take ${index + 1}`),
                ...pointing(definition?.source),
              },
              ++shortcut < 10 && html("kbd", {}, String(shortcut)),
              html("b", {}, choice.action),
              ...choice.changes
                .slice(0, 6)
                .map((change) => html("div", {}, code(clipped(change, 240)))),
              choice.changes.length > 6 && "…",
            ),
          ],
    );
    const disabled = moment.disabled
      .filter((why) => nameOf(why.action) === name)
      .map((why) =>
        html(
          "button",
          {
            class: "disabled",
            title: `Why not? ${why.formula.text}`,
            click: () => show({ heading: "", explanations: [why], findings: [], text: "" }),
            ...pointing(why.formula),
          },
          why.action,
        ),
      );
    const guards = spec.guards.filter((guard) => guard.name.startsWith(`${name}.`));
    const idle = moment.idle.filter((action) => nameOf(action) === name);
    return html(
      "div",
      { class: classes({ group: true, possible: choices.length }) },
      html(
        "h3",
        {},
        html("span", pointing(definition?.source), name),
        guards.length > 0 && html("span", { class: "hint live" }, "guards"),
        ...guards.map((guard) => drawSwitch(guard, session)),
      ),
      definition?.comment &&
        html(
          "p",
          { class: "comment", title: definition.comment },
          clipped(definition.comment, 220),
        ),
      ...choices,
      disabled.length > 0 &&
        html("div", { class: "others" }, html("span", { class: "hint" }, "why not"), ...disabled),
      idle.length > 0 && html("p", { class: "hint" }, `no change: ${idle.join(", ")}`),
    );
  });
  const end =
    session.at === 0
      ? "No state satisfies the initial predicate."
      : moment.idle.length
        ? "No step changes the state."
        : "Deadlock: no action is enabled.";
  const ended = !moment.choices.length && !moment.errors.length;
  fill(
    "choices",
    ...moment.errors.map(drawFailure),
    ended && html("p", { class: "notice" }, end),
    ...groups,
    moment.more > 0 &&
      html(
        "p",
        { class: "hint" },
        `and ${moment.more} more, for :take N or :take ACTION where EXPR`,
      ),
  );
}

/** @param {Outline["guards"][0]} guard @param {Session} session @param {Child[]} label */
function drawSwitch({ name, source }, session, ...label) {
  const off = session.off.includes(name),
    title = `Switch ${off ? "on" : "off"} ${name}: ${source.text}`;
  const click = () => run(`:${off ? "on" : "off"} ${name}`);
  return html(
    "button",
    {
      class: "guard live",
      role: "switch",
      title,
      "aria-checked": String(!off),
      "data-guard": name,
      click,
      ...pointing(source),
    },
    ...label,
  );
}

/** @param {Outline} spec @param {Session} session */
function drawGuards(spec, session) {
  byId("what-if").hidden = !spec.guards.length;
  fill(
    "guards",
    ...spec.guards.map((guard) =>
      drawSwitch(
        guard,
        session,
        html("b", {}, guard.name),
        " ",
        code(clipped(guard.source.text, 90)),
      ),
    ),
  );
}

/** @param {Failure} failure */
function drawFailure({ message, help, place }) {
  return html(
    "div",
    { class: "notice error" },
    html("b", {}, message),
    place && html("div", {}, `${place[0]}  `, code(clipped(place[1], 160))),
    help && html("div", { class: "hint" }, help),
  );
}

/** @param {Frame} frame */
function drawNotices({ session, remarks, unloadable }) {
  const off =
    session.off.length > 0 &&
    html(
      "div",
      { class: "notice what-if" },
      html("span", {}, "What if? Switched off: ", html("b", {}, session.off.join(", "))),
      html(
        "button",
        { id: "break", class: "primary live", click: () => run(":break") },
        "Find what breaks",
      ),
      html("button", { class: "live", click: () => run(":on") }, "Switch on again"),
    );
  const stale =
    unloadable.length > 0 &&
    html(
      "p",
      { class: "notice error" },
      "The spec has changed and does not load. This is its last version that did.",
    );
  fill(
    "notices",
    stale,
    ...unloadable.map(drawFailure),
    off,
    ...remarks.map((remark) => html("p", { class: "notice" }, remark)),
  );
}

/** @param {Explanation} why @param {number} depth @returns {HTMLElement} */
function drawWhy(why, depth) {
  const notes = [...why.operands, ...(why.remark ? [why.remark] : [])].join(", ");
  const bindings =
    why.bindings.length > 0 &&
    html(
      "div",
      { class: "bindings" },
      why.action ? "closest with " : "with ",
      code(why.bindings.join(", ")),
    );
  const line = [
    html("b", { class: String(why.holds) }, why.holds ? "✓ " : "✗ "),
    code(clipped(why.formula.text, 140)),
    notes && html("span", { class: "hint" }, ` (${clipped(notes, 300)})`),
  ];
  if (!why.parts.length)
    return html(
      "div",
      { class: "why" },
      bindings,
      html("div", { class: "leaf", ...pointing(why.formula) }, ...line),
    );
  // What is false is what needs explaining; a true part opens on request.
  const open =
    depth < 2 || !why.holds || why.parts.some((part) => part.bindings.length > 0 && depth < 4);
  return html(
    "div",
    { class: "why" },
    bindings,
    html(
      "details",
      { open },
      html("summary", pointing(why.formula), ...line),
      ...why.parts.map((part) => drawWhy(part, depth + 1)),
    ),
  );
}

/** @param {Reply | null} reply @param {Failure[]} errors */
function show(reply, errors = []) {
  const explanations = (reply?.explanations ?? []).flatMap((why) => [
    why.action &&
      html(
        "p",
        {},
        html("b", {}, why.action),
        ` is disabled, because this is false (${why.formula.location}). `,
        why.guard &&
          html(
            "button",
            { class: "small live", click: () => run(`:off ${why.guard}`) },
            "What if it were not there?",
          ),
      ),
    drawWhy(why, 0),
  ]);
  const findings = (reply?.findings ?? []).map(({ text, session }) =>
    html(
      "button",
      {
        class: "finding false",
        disabled: Boolean(recording),
        title: "Show the behaviour",
        click: () => ask({ session }, reply),
      },
      `✗ ${text}`,
    ),
  );
  fill(
    "reply",
    ...errors.map(drawFailure),
    reply?.heading && html("p", {}, reply.heading),
    ...explanations,
    ...findings,
    reply?.text && html("p", { class: "result" }, reply.text),
  );
  pointAt(reply?.explanations[0]?.formula);
  if (byId("reply").firstChild && !app.frame.session.lesson)
    byId("reply").firstElementChild?.scrollIntoView({ block: "nearest" });
}

/** @param {Block} block */
function runsOf(block) {
  return block.runs.map(([style, text]) =>
    style === "code" ? code(text) : style ? html(style === "em" ? "em" : "strong", {}, text) : text,
  );
}

/** @param {Block} block */
function drawBlock(block) {
  return html("p", { class: classes({ item: block.item }) }, ...runsOf(block));
}

/** @param {number} by */
function turnPage(by) {
  const { lesson, page } = app.frame.session;
  if (app.spec.lessons.find(({ name }) => name === lesson)?.pages[page + by - 1])
    run(`:lesson ${lesson} ${page + by}`);
}

/** @param {Outline} spec @param {Session} session */
function drawLesson(spec, session) {
  const lesson = spec.lessons.find(({ name }) => name === session.lesson),
    page = lesson?.pages[session.page - 1];
  byId("lessons").hidden = !spec.lessons.length;
  fill(
    "lessons",
    html("option", {}, lesson ? "Leave the lesson" : "Take a lesson…"),
    ...spec.lessons.map(({ name, title }) =>
      html("option", { value: name, selected: name === session.lesson }, title),
    ),
  );
  byId("lesson").hidden =
    !page && (!spec.lessons.length || session.steps.length > 1 || Boolean(recording));
  if (!lesson || !page) {
    const starts = spec.lessons.map(({ name, title }) =>
      html("button", { class: "answer", click: () => run(`:lesson ${name}`) }, title),
    );
    return fill(
      "lesson",
      html("p", {}, "New to this spec? Take a lesson, or just pick a step."),
      ...starts,
    );
  }
  const explanation = html(
    "div",
    { class: "explanation", hidden: true },
    ...page.explanation.map(drawBlock),
  );
  const answers = page.answers.map(([block, right]) => {
    const button = html("button", { class: "answer" }, ...runsOf(block));
    button.addEventListener("click", () => {
      button.classList.add(right ? "right" : "wrong");
      explanation.hidden &&= !right;
    });
    return button;
  });
  fill(
    "lesson",
    html(
      "div",
      { class: "turn" },
      html("h2", {}, `${lesson.title} · ${session.page} of ${lesson.pages.length}`),
      html("button", { disabled: session.page === 1, click: () => turnPage(-1) }, "Previous"),
      html(
        "button",
        {
          id: "next-page",
          class: "primary",
          disabled: session.page === lesson.pages.length,
          click: () => turnPage(1),
        },
        "Next",
      ),
    ),
    html("h3", {}, page.title),
    ...page.text.map(drawBlock),
    ...answers,
    explanation,
  );
}
