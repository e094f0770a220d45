// The buttons and keys, and the start of it all.

/**
 * Where each button of that id leads.
 * @type {Record<string, (replay: Replay, position: number, followed: number) => number | undefined>}
 */
const moves = {
  first: () => 0,
  back: (_, position) => Math.max(position - 1, 0),
  forward: (replay, position) => Math.min(position + 1, replay.last),
  last: (replay) => replay.last,
  over: (replay, position) => replay.over(position, 1),
  overBack: (replay, position) => replay.over(position, -1),
  into: (replay, position) => replay.into(position),
  out: (replay, position) => replay.out(position),
  event: (replay, position, followed) => replay.turnEnd(position, 1, followed),
  eventBack: (replay, position, followed) => replay.turnEnd(position, -1, followed),
  fault: (replay) => (byId("fault").hidden ? undefined : replay.positionOf(replay.run.landmark)),
};

/** @param {boolean} isDark */
function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
}

/**
 * All that the reader can do, by the id of its button if it has one.
 * @param {Viewer} viewer
 */
function commandsOf(viewer) {
  const { canvas } = viewer;
  const jump = (/** @type {number | undefined} */ position) => {
    viewer.play(false);
    viewer.goTo(position);
  };
  /** @type {Record<string, () => void>} */
  const commands = {
    play: () => viewer.play(!viewer.player),
    nextFiring: () => jump(viewer.firing(1)),
    previousFiring: () => jump(viewer.firing(-1)),
    nextNode: () => viewer.selectNext(1),
    previousNode: () => viewer.selectNext(-1),
    deselect: () => viewer.select(0),
    open: () => viewer.selected && viewer.open(viewer.selected.key),
    "zoom-in": () => canvas.zoomTo(canvas.scale * 1.25),
    "zoom-out": () => canvas.zoomTo(canvas.scale / 1.25),
    fit: () => canvas.zoomTo(canvas.fittingScale()),
    enlarge: () => viewer.drawer.toggle("full"),
    shut: () => viewer.drawer.toggle("shut"),
    nextView: () => viewer.drawer.showNext(),
    theme: () => setTheme(document.documentElement.dataset.theme !== "dark"),
    help: () => /** @type {HTMLDialogElement} */ (byId("keys")).showModal(),
    coverage: () => {
      viewer.showsCoverage = !viewer.showsCoverage;
      viewer.render();
    },
  };
  for (const [name, target] of Object.entries(moves))
    commands[name] = () =>
      viewer.replay && viewer.moment && jump(target(viewer.replay, viewer.moment.position, viewer.followed));
  return commands;
}

/** @type {Record<string, string>} */
const shortcuts = {
  arrowright: "forward",
  arrowleft: "back",
  "shift arrowright": "over",
  "shift arrowleft": "overBack",
  arrowdown: "into",
  arrowup: "out",
  home: "first",
  end: "last",
  " ": "play",
  e: "event",
  "shift e": "eventBack",
  f: "fault",
  n: "nextFiring",
  p: "previousFiring",
  j: "nextNode",
  k: "previousNode",
  enter: "open",
  escape: "deselect",
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
  0: "fit",
  c: "coverage",
  v: "nextView",
  "shift v": "enlarge",
  t: "theme",
  "?": "help",
};

/**
 * Whether the focused element has a use of its own for a key.
 * @param {KeyboardEvent} event
 */
function isSpokenFor({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target.closest("select, dialog")) return true;
  if (key === " " || key === "Enter") return target.matches("button, [type=checkbox]");
  return ["panel", "charts"].includes(target.id) && ["ArrowUp", "ArrowDown"].includes(key);
}

/** @param {KeyboardEvent} event @param {Record<string, () => void>} commands */
function onKey(event, commands) {
  const key = event.key.toLowerCase();
  /** @type {Record<string, [number, number] | undefined>} */
  const pans = { arrowleft: [-80, 0], arrowright: [80, 0], arrowup: [0, -80], arrowdown: [0, 80] };
  const pan = event.ctrlKey && pans[key];
  const name = !event.ctrlKey && ((event.shiftKey && shortcuts[`shift ${key}`]) || shortcuts[key]);
  if (event.altKey || event.metaKey || isSpokenFor(event)) return;
  if (pan) byId("canvas").scrollBy(...pan);
  if (name) commands[name]();
  if (pan || name) event.preventDefault();
}

/** @param {Viewer} viewer */
function connect(viewer) {
  const commands = commandsOf(viewer);
  for (const control of document.querySelectorAll("button[id], #coverage"))
    control.addEventListener("click", commands[control.id]);
  document.addEventListener("keydown", (event) => onKey(event, commands));
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  slider.addEventListener("input", () => viewer.goTo(slider.valueAsNumber));
  const menu = /** @type {HTMLSelectElement} */ (byId("activity"));
  menu.addEventListener("change", () => viewer.select(Number(menu.value)));
  const dark = matchMedia("(prefers-color-scheme: dark)");
  dark.addEventListener("change", () => setTheme(dark.matches));
  setTheme(dark.matches);
  addEventListener("resize", () => viewer.drawer.draw());
  addEventListener("hashchange", () => viewer.start());
}

/**
 * The end of its qualified name.
 * @param {Diagram} diagram
 */
function menuName({ name }) {
  const names = name.split("::");
  return (names.length > 3 ? ["…", ...names.slice(-2)] : names).join("::");
}

function main() {
  const viewer = new Viewer(JSON.parse(byId("data").textContent || ""));
  const { diagrams } = viewer.report;
  const [tone, verdict, summary] = verdictOf(viewer);
  furnish(byId("verdict"), { class: tone }, [verdict]);
  byId("summary").textContent = summary;
  const sorted = [...diagrams].sort((a, b) => menuName(a).localeCompare(menuName(b)));
  fill(
    byId("activity"),
    sorted.map((diagram) => html("option", { value: diagram.parts[0][0] }, menuName(diagram))),
  );
  if (diagrams.length === 0) fill(byId("canvas"), [remark("There is no activity, state machine or block to draw.")]);
  connect(viewer);
  viewer.start();
}

main();
