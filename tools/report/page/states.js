// The state machines at one step: which states each object is in, and where those are drawn.

/** One machine on one object. */
class Configuration {
  /** @param {Catalog} catalog @param {MachineRun} run */
  constructor(catalog, { serial, title, machine, active, newest }) {
    this.serial = serial;
    this.title = title;
    /** The name of the state that was entered last, which is known even if the machine is not drawn. */
    this.newest = newest;
    /** The machine, and the submachines that it is in. */
    this.frames = [machine];
    /** @type {Map<Part, Part | undefined>} The active states, each with the one around it. */
    this.states = new Map();
    for (const key of active) {
      const state = catalog.partIn(key, this.frames);
      if (!state) continue;
      const holds = (/** @type {Part} */ outer) => outer.key === state.from || outer.opens.includes(state.from);
      this.states.set(state, [...this.states.keys()].reverse().find(holds));
      this.frames.push(...state.opens);
    }
  }

  /** The active states that have none inside them, each after those around it. */
  paths() {
    const outers = new Set(this.states.values());
    /** @type {(state: Part | undefined) => Part[]} */
    const pathTo = (state) => (state ? [...pathTo(this.states.get(state)), state] : []);
    return [...this.states.keys()].filter((state) => !outers.has(state)).map(pathTo);
  }

  /** @param {Diagram} diagram */
  innermostIn(diagram) {
    const states = this.paths().map((path) => path.reverse().find((state) => state.diagram === diagram));
    return [...new Set(states)].flatMap((state) => (state ? [state] : []));
  }
}

/**
 * Lights the states of one object up. Where several run the machine, each has a label on its states.
 * @param {Canvas} canvas @param {Diagram} diagram @param {Moment} moment @param {number} followed
 */
function markStates(canvas, diagram, moment, followed) {
  const here = moment.configurations.filter((each) => each.frames.includes(diagram.parts[0][0]));
  const shown = here.find((each) => each.serial === (followed || moment.step.serial)) || here[0];
  if (!shown) return;
  shown.states.forEach((_, state) => canvas.mark(state.key, "active"));
  /** @type {Map<number, string[]>} */
  const occupants = new Map();
  for (const each of here.length > 1 ? [shown, ...here.filter((other) => other !== shown)] : [])
    for (const { key } of each.innermostIn(diagram))
      occupants.set(key, [...(occupants.get(key) || []), each.title]);
  canvas.addTokens([
    ...(shown === moment.actor ? eventTokens(diagram, moment, shown) : []),
    ...[...occupants].map(([key, texts]) => ({
      key,
      lines: pileLines({ texts, count: texts.length }),
      style: "resting",
    })),
  ]);
}

/**
 * The event of a step: on the transition that it triggers, or else on a state that has no use for it.
 * @param {Diagram} diagram @param {Moment} moment @param {Configuration} actor
 */
function eventTokens(diagram, { step, state: { turn } }, actor) {
  if (turn && step.event === "take" && turn.isEvent) return [{ key: step.key, lines: [turn.cause], style: "" }];
  if (!turn || !["defer", "discard"].includes(step.event)) return [];
  const [{ key } = step] = actor.innermostIn(diagram);
  return [{ key, lines: [step.event === "defer" ? "deferred" : "discarded", turn.cause], style: "stuck" }];
}

/**
 * "Kettle#1 enters Heating".
 * @param {Viewer} viewer @param {Moment} moment
 */
function machineHeadline({ catalog }, { step, actor, state: { turn } }) {
  const [name, event] = [catalog.label(step.key), turn ? turn.cause : ""];
  /** @type {Record<string, string>} */
  const deeds = {
    entry: `enters ${name}`,
    exit: `exits ${name}`,
    take: `takes ${name}`,
    defer: `defers ${event}`,
    discard: `discards ${event}`,
  };
  return `${actor ? actor.title : ""} ${deeds[step.event]}`;
}

/**
 * Each object with its states, and the events that it has deferred.
 * @param {Viewer} viewer @param {Moment} moment @returns {Content[]}
 */
function statesView(viewer, { configurations, state }) {
  const pathView = (/** @type {Part[]} */ path) =>
    html(
      "div",
      {},
      ...path.flatMap((part, depth) => [
        depth > 0 && " › ",
        button(viewer.catalog.label(part.key), () => viewer.show(part), { class: "link" }),
      ]),
    );
  const rows = configurations.map((configuration) => {
    const { serial, title, newest } = configuration;
    const deferred = state.deferred.get(serial);
    const paths = configuration.paths().map(pathView);
    const name =
      configurations.length > 1
        ? button(title, () => viewer.follow(serial), {
            class: "link",
            title: "Follow this object, or stop following it",
            "aria-pressed": String(serial === viewer.followed),
          })
        : title;
    const kept = deferred && html("div", { class: "soft" }, `Deferred: ${pileText(deferred, ", ")}`);
    return /** @type {[Content, Content]} */ ([
      name,
      html("div", {}, ...(paths.length > 0 ? paths : [newest || "between states"]), kept),
    ]);
  });
  return [rows.length > 0 && definitions(rows)];
}
