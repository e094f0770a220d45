// The texts beside the diagram. Each function gives the contents of one panel.

/** @param {Viewer} viewer @param {number} key @param {string} [label] */
function partLink(viewer, key, label = viewer.catalog.label(key)) {
  return viewer.catalog.parts.has(key) ? button(label, () => viewer.select(key), { class: "link" }) : label;
}

/** @param {Viewer} viewer @param {Place} place */
function placeView(viewer, { file, line, element, key }) {
  const name = viewer.catalog.parts.has(key) ? viewer.catalog.label(key) : element;
  const source = `${file.split("/").pop()}${line > 0 ? `:${line}` : ""}`;
  return html(
    "span",
    { class: "soft", title: file },
    name && partLink(viewer, key, name),
    name && source && " · ",
    source,
  );
}

/** @param {Viewer} viewer @param {Diagnostic} diagnostic */
function findingView(viewer, diagnostic) {
  const { severity, code, message, remedy, related } = diagnostic;
  return html(
    "div",
    { class: `finding ${severity}` },
    html(
      "p",
      {},
      html("span", { class: `badge ${severity}` }, severity),
      " ",
      html("span", { class: "soft" }, code),
    ),
    html("p", {}, message),
    remedy && remark(`Remedy: ${remedy}`),
    html("p", {}, placeView(viewer, diagnostic)),
    html(
      "ol",
      {},
      ...related.map((each) => html("li", {}, each.message, html("br"), placeView(viewer, each))),
    ),
  );
}

/** @param {Viewer} viewer @returns {Content[]} */
function findingsPanel(viewer) {
  const { diagnostics, unlisted } = viewer.report;
  const isHere = (/** @type {Diagnostic} */ { key }) => {
    const part = viewer.catalog.parts.get(key);
    return part !== undefined && part.diagram === viewer.diagram;
  };
  const views = (/** @type {boolean} */ here) =>
    diagnostics.filter((each) => isHere(each) === here).map((each) => findingView(viewer, each));
  return [
    section("In this diagram", views(true)),
    section("Elsewhere", views(false)),
    unlisted > 0 && remark(`${counted(unlisted, "more finding")} left out.`),
    diagnostics.length === 0 && section("Findings", [remark("Nothing was found wrong.")]),
  ];
}

/**
 * Whether the run came to rest while a node had only part of what it needs.
 * @param {Viewer["report"]} report
 */
function endsStuck({ run, diagnostics }) {
  const isStuck = diagnostics.some((each) => each.code === "stuck" && each.severity !== "note");
  return Boolean(run && run.outcome === "done" && isStuck);
}

/**
 * "'add' fires".
 * @param {Viewer} viewer @param {Moment} moment
 */
function headlineOf(viewer, moment) {
  const { step } = moment;
  if (step.isOfMachine) return machineHeadline(viewer, moment);
  const name = viewer.catalog.label(step.key);
  const endings = {
    done: endsStuck(viewer.report) ? "The run is stuck" : "The run is over",
    fault: "The run stops at a fault",
    limit: "The run stops at a limit",
  };
  if (step.event === "end") return viewer.report.run ? endings[viewer.report.run.outcome] : "";
  /** @type {Record<string, string>} */
  const verbs = {
    wait: "waits",
    accept: "accepts an event",
    enter: "starts or resumes",
    leave: "returns or pauses",
  };
  const { replay } = viewer;
  if (replay && !replay.pauses) Object.assign(verbs, { enter: "starts", leave: "returns" });
  if (replay && replay.pauses && replay.steps.length === replay.run.steps) {
    const [first, last] = replay.lifeOf(step.execution, moment.position);
    verbs.enter = first === moment.position ? "starts" : "resumes";
    if (last > moment.position) verbs.leave = "pauses";
  }
  return `${name} ${verbs[step.event] || "fires"}`;
}

/** @param {[number, Pile][]} piles @param {(key: number) => Content} nameOf */
function pilesView(piles, nameOf) {
  return piles.length > 0 && definitions(piles.map(([key, pile]) => [nameOf(key), pileText(pile, "\n")]));
}

/** @param {Viewer} viewer @param {Moment} moment */
function callsView(viewer, { state, position }) {
  const items = state.calls.map(({ activity, execution, site }, index) => {
    const name = viewer.catalog.label(activity);
    const called = viewer.replay && viewer.replay.find(position, -1, (step) => step.execution === execution);
    const isReachable = index > 0 && called !== undefined;
    const link = isReachable
      ? button(name, () => viewer.goTo(called), { class: "link", title: "Go back to this call" })
      : name;
    return html(
      "li",
      {},
      link,
      site > 0 && html("span", { class: "soft" }, ` at ${viewer.catalog.label(site)}`),
    );
  });
  const hidden = state.calls.length > 0 ? state.calls[0].depth - state.calls.length : 0;
  return [
    items.length > 0 && html("ol", {}, ...items),
    hidden > 0 && remark(`… and ${counted(hidden, "more caller")}`),
  ];
}

/**
 * What changed since the step before stands out.
 * @param {Moment} moment
 */
function objectsView({ state, before }) {
  const views = state.objects.map(({ serial, title, attributes }) => {
    const earlier = before.objects.find((object) => object.serial === serial);
    const old = new Map(earlier ? earlier.attributes : []);
    const rows = attributes.map(
      ([name, text]) =>
        /** @type {[Content, Content]} */ ([
          name,
          html("span", { class: old.get(name) === text ? "" : "changed" }, text),
        ]),
    );
    return html("div", {}, html("h4", {}, title), definitions(rows));
  });
  const hidden = state.objectCount - state.objects.length;
  return [...views, hidden > 0 && remark(`… and ${counted(hidden, "more object")}`)];
}

/** @param {Viewer} viewer @returns {Content[]} */
function stepPanel(viewer) {
  const { moment, catalog } = viewer;
  if (!moment) return [];
  /** @type {(end: "from" | "to") => (key: number) => string} */
  const flowName = (end) => (key) => {
    const part = catalog.parts.get(key);
    return part && part.isEdge ? `${end} ${catalog.endLabel(part[end])}` : catalog.label(key);
  };
  const stuck = moment.stuck(catalog);
  const others = [...moment.state.tokens].filter(
    ([key]) => !moment.takes.has(key) && !stuck.some(([place]) => place === key),
  );
  const { turn } = moment.state;
  const cause = viewer.causeAt(moment);
  const link = (/** @type {number} */ key) => partLink(viewer, key);
  return [
    html("h3", { id: "headline" }, headlineOf(viewer, moment)),
    moment.part && !moment.isEnd && remark(`${moment.part.kind}, line ${moment.part.line}`),
    moment.part && moment.step.event === "take" && html("p", {}, moment.part.text),
    cause && viewer.test && remark(`Here the run parts from what “${viewer.test.name}” expects.`),
    cause && findingView(viewer, cause),
    section("Event", [moment.step.isOfMachine && turn && html("p", {}, turn.cause)]),
    section("Takes", [pilesView([...moment.takes], flowName("from"))]),
    section("Gives", [pilesView([...moment.gives], flowName("to"))]),
    section("Prints", [moment.printed && html("pre", {}, moment.printed)]),
    section(moment.isEnd ? "Stuck tokens" : "Left behind", [pilesView(stuck, link)]),
    section("States", statesView(viewer, moment)),
    section("Call stack", callsView(viewer, moment)),
    section("Objects", objectsView(moment)),
    section("Tokens", [pilesView(others, link)]),
  ];
}

/** @param {Viewer} viewer @returns {Content[]} */
function selectionPanel(viewer) {
  const { selected: part, moment, replay } = viewer;
  if (!part) return [];
  const held = moment && moment.state.tokens.get(part.key);
  const carried = moment && moment.trail.get(part.key);
  const jump = (/** @type {string} */ label, /** @type {number} */ direction) =>
    replay &&
    button(label, () => viewer.goTo(viewer.firing(direction)), {
      "aria-disabled": String(viewer.firing(direction) === undefined),
    });
  const findings = viewer.report.diagnostics.filter((diagnostic) => diagnostic.key === part.key);
  const times = part.isOfMachine
    ? `, ${part.isEdge ? "taken" : "entered"} ${counted(part.count, "time")}`
    : `, ${counted(part.count, part.isEdge ? "offer" : "firing")}`;
  const noun = part.isOfMachine && !part.isEdge ? "entry" : "firing";
  const opener = (/** @type {number} */ key) =>
    viewer.catalog.parts.has(key) &&
    button(part.isOfMachine ? `Open ${viewer.catalog.label(key)}` : "Open", () => viewer.select(key), {
      title: "Show its diagram (Enter)",
    });
  return [
    html("h3", {}, viewer.catalog.label(part.key)),
    remark(`${part.kind}, line ${part.line}${part.isCounted ? times : ""}`),
    part.text && html("pre", {}, part.text),
    held
      ? html("p", {}, `Holds ${pileText(held, ", ")}`)
      : carried && html("p", {}, `Last carried ${pileText({ texts: carried, count: 0 }, ", ")}`),
    html(
      "p",
      { class: "group" },
      jump(`Previous ${noun}`, -1),
      jump(`Next ${noun}`, 1),
      ...part.opens.map(opener),
    ),
    ...(viewer.tab === "Findings" ? [] : findings.map((diagnostic) => findingView(viewer, diagnostic))),
  ];
}

/** @param {Viewer} viewer @returns {Content[]} */
function coveragePanel(viewer) {
  const diagrams = viewer.report.diagrams.filter((diagram) => diagram.isCounted);
  const textOf = (/** @type {Diagram[]} */ some) =>
    viewer.catalog
      .coverage(some)
      .map(({ noun, reached, all }) => `${reached} of ${counted(all, noun)}`)
      .join(", ");
  const rows = diagrams.map(
    (diagram) =>
      /** @type {[Content, Content]} */ ([partLink(viewer, diagram.parts[0][0]), textOf([diagram])]),
  );
  return [section("Reached", [html("p", {}, textOf(diagrams)), definitions(rows)])];
}

/** @param {Viewer} viewer @returns {Content[]} */
function testsPanel(viewer) {
  const { report } = viewer;
  const replayOf = (/** @type {Test} */ test) =>
    test.replay
      ? html(
          "p",
          {},
          button("Replay", () => viewer.replayTest(test), { "aria-pressed": String(test === viewer.test) }),
        )
      : remark("This page has no replay of it.");
  const view = (/** @type {Test} */ test) =>
    html(
      "div",
      { class: `finding ${test.verdict}` },
      html("p", {}, test.name),
      remark(test.suite),
      ...test.details.map((text) => html("pre", {}, text)),
      test.command && html("pre", { class: "command" }, test.command),
      test.verdict === "failed" && replayOf(test),
    );
  const withVerdict = (/** @type {string} */ verdict) =>
    (report.tests || []).filter((test) => test.verdict === verdict).map(view);
  return [
    section("Failed", withVerdict("failed")),
    section("Skipped", withVerdict("skipped")),
    section("Passed", withVerdict("passed")),
  ];
}

/**
 * What the page does not hold, in words.
 * @param {Viewer} viewer
 */
function omissionsText({ report, replay, test }) {
  const gaps = (replay ? replay.gaps() : []).map(([first, last]) => `${grouped(first)} to ${grouped(last)}`);
  const names = report.undrawnNames.join(", ") + (report.undrawn > report.undrawnNames.length ? ", …" : "");
  return [
    gaps.length > 0 &&
      `Steps ${gaps.join(" and ")} are left out, to keep the page small${test ? "" : "; --from STEP records others"}. Results and coverage are of the whole run.`,
    report.undrawn > 0 &&
      `For lack of room, ${report.undrawn === 1 ? "1 behavior is" : `${report.undrawn} behaviors are`} not drawn: ${names}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/**
 * The word and the figures in the page's head.
 * @param {Viewer} viewer @returns {[string, string, string]}
 */
function verdictOf({ report, replay, catalog }) {
  const count = (/** @type {string} */ severity) =>
    report.diagnostics.filter((each) => each.severity === severity).length;
  const findings = `${counted(count("error"), "error")}, ${counted(count("warning"), "warning")}`;
  if (report.tests) {
    const failed = report.tests.filter((test) => test.verdict === "failed").length;
    const passed = report.tests.filter((test) => test.verdict === "passed").length;
    return failed > 0
      ? ["failed", `${failed} failed`, `${passed} passed`]
      : ["passed", `${passed} passed`, ""];
  }
  if (report.sweep) {
    const { expected, done, failed } = report.sweep;
    const rows = done < expected ? `${grouped(done)} of ${counted(expected, "row")}` : counted(done, "row");
    if (failed > 0) return ["failed", `${grouped(failed)} failed`, rows];
    return done < expected ? ["limit", "Interrupted", rows] : ["done", "Done", rows];
  }
  if (!report.run || !replay)
    return [count("error") > 0 ? "error" : count("warning") > 0 ? "warning" : "done", findings, "not run"];
  const words = { done: "Done", fault: "Fault", limit: "Limit reached" };
  const stuck = new Moment(replay, catalog, replay.last)
    .stuck(catalog)
    .reduce((sum, [, pile]) => sum + pile.count, 0);
  const { firings, transitions } = report.run;
  const hasFindings = count("error") + count("warning") > 0;
  return [
    endsStuck(report) ? "warning" : report.run.outcome,
    endsStuck(report) ? "Stuck" : words[report.run.outcome],
    [
      transitions > 0 && counted(transitions, "transition"),
      (firings > 0 || transitions === 0) && counted(firings, "firing"),
      stuck > 0 && counted(stuck, "stuck token"),
      hasFindings && findings,
    ]
      .filter(Boolean)
      .join(" · "),
  ];
}
