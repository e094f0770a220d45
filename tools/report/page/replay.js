// The recorded steps of a run. A position counts those that were kept, from 0; a number counts all, from 1.

/**
 * @typedef {{number: number, event: string, key: number, execution: number, depth: number, time: number,
 *     clip: Clip, packed: PackedStep, isOfMachine: boolean, serial: number, offerer: number}} Step
 *     The execution of a machine's step is its turn, and the serial that of the latest turn's object.
 *     What is offered before the next step is offered in the execution `offerer`.
 * @typedef {{machine: number, cause: string, isEvent: boolean}} Turn A run-to-completion step.
 * @typedef {{serial: number, title: string, machine: number, active: number[], newest: string}} MachineRun
 * @typedef {{texts: string[], count: number}} Pile The tokens in one place.
 * @typedef {{depth: number, activity: number, execution: number, site: number}} Call
 * @typedef {{serial: number, title: string, attributes: [string, string][]}} Instance
 * @typedef {{tokens: Map<number, Pile>, calls: Call[], objects: Instance[], objectCount: number,
 *     runs: MachineRun[], deferred: Map<number, Pile>, turn?: Turn}} State
 */

/** @param {Clip} clip @returns {Step[]} */
function stepsOf(clip) {
  let [turn, serial] = [-1, 0];
  /** @type {number[]} */
  const executions = [];
  return clip.steps.map((packed, offset) => {
    const [event, key, execution, depth, time, changes] = packed;
    const ended = turn;
    for (const index of changes) {
      const fact = clip.facts[index];
      if (fact[0] === "turn" && index !== ended) [turn, serial] = [index, fact[1]];
      if (fact[0] === "call" && fact[1] < depth && !executions[fact[1]]) executions[fact[1]] = fact[3];
    }
    const isOfMachine = ["entry", "exit", "take", "defer", "discard"].includes(event);
    const number = clip.first + offset;
    if (!isOfMachine) executions[depth] = execution;
    // What a call gives is offered after the callee's last step.
    const offerer = event === "leave" ? executions[depth - 1] || 0 : execution;
    return { number, event, key, execution, depth, time, clip, packed, isOfMachine, serial, offerer };
  });
}

/**
 * A run of a model that is not the page's first, with the keys that its elements have on the page.
 * @param {Run} run @param {number} shift @returns {Run}
 */
function shifted(run, shift) {
  /** @type {Record<string, number[]>} */
  const keysOfFact = { tokens: [1], offer: [1], call: [2, 4], turn: [2], states: [3, 4] };
  /** @type {(key: any) => any} */
  const move = (key) => (Array.isArray(key) ? key.map(move) : key && key + shift);
  /** @type {<T extends unknown[]>(row: T, places?: number[]) => T} */
  const moved = (row, places = []) =>
    /** @type {any} */ (row.map((item, place) => (places.includes(place) ? move(item) : item)));
  const clips = run.clips.map(({ first, facts, steps }) => ({
    first,
    facts: facts.map((fact) => moved(fact, keysOfFact[fact[0]])),
    steps: steps.map((step) => moved(step, [1])),
  }));
  return { ...run, clips };
}

class Replay {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.steps = run.clips.flatMap(stepsOf);
    this.last = this.steps.length - 1;
    const turns = new Map(
      this.steps.filter((step) => step.isOfMachine).map((step) => [step.execution, step]),
    );
    this.turnEnds = new Set(turns.values());
    /** Whether executions can pause, so that one may leave without returning. */
    this.pauses = this.steps.some((step) => step.event === "wait" || step.time > 0);
    /** @type {Map<number, [number, number]>} The positions of each execution's first and last step. */
    this.lives = new Map();
    this.steps.forEach(({ execution, event }, position) => {
      if (event !== "end") this.lives.set(execution, [this.lifeOf(execution, position)[0], position]);
    });
  }

  /** @param {number} execution @param {number} otherwise */
  lifeOf(execution, otherwise) {
    return this.lives.get(execution) || [otherwise, otherwise];
  }

  /**
   * That of the step with this number, or else of the next that was kept.
   * @param {number} number
   */
  positionOf(number) {
    return this.find(-1, 1, (step) => step.number >= number) ?? this.last;
  }

  /**
   * The first and last number of each stretch that was left out.
   * @returns {[number, number][]}
   */
  gaps() {
    return this.steps.flatMap((step, position) => {
      const expected = position === 0 ? 1 : this.steps[position - 1].number + 1;
      return step.number > expected ? [[expected, step.number - 1]] : [];
    });
  }

  /** @param {number} position @returns {State} */
  stateAt(position) {
    const { clip, number } = this.steps[position];
    /** @type {Set<number>} */
    const holding = new Set();
    for (const [, , , , , changes] of clip.steps.slice(0, number - clip.first + 1))
      changes.forEach((fact) => holding.delete(fact) || holding.add(fact));
    /** @type {State} */
    const state = {
      tokens: new Map(),
      calls: [],
      objects: [],
      objectCount: 0,
      runs: [],
      deferred: new Map(),
    };
    for (const fact of [...holding].map((index) => clip.facts[index])) {
      if (fact[0] === "tokens") state.tokens.set(fact[1], { texts: fact[2], count: fact[3] });
      if (fact[0] === "call")
        state.calls.push({ depth: fact[1], activity: fact[2], execution: fact[3], site: fact[4] });
      if (fact[0] === "object") state.objects.push({ serial: fact[1], title: fact[2], attributes: fact[3] });
      if (fact[0] === "objects") state.objectCount = fact[1];
      if (fact[0] === "turn") state.turn = { machine: fact[2], cause: fact[3], isEvent: fact[4] };
      if (fact[0] === "states") {
        const [, serial, title, machine, active, newest] = fact;
        state.runs.push({ serial, title, machine, active, newest });
      }
      if (fact[0] === "deferred") state.deferred.set(fact[1], { texts: fact[2], count: fact[3] });
    }
    state.runs.sort((a, b) => a.serial - b.serial || a.machine - b.machine);
    state.calls.sort((a, b) => b.depth - a.depth);
    state.objects.sort((a, b) => a.serial - b.serial);
    return state;
  }

  /**
   * What happened between a step and the next.
   * @param {Step} step
   */
  sequelOf(step) {
    return step.packed[6].map((index) => step.clip.facts[index]);
  }

  /**
   * The nearest position after `from`, or before it if `direction` is -1, whose step passes a test.
   * @param {number} from @param {number} direction @param {(step: Step) => boolean} test
   */
  find(from, direction, test) {
    for (let position = from + direction; position >= 0 && position <= this.last; position += direction)
      if (test(this.steps[position])) return position;
    return undefined;
  }

  /** @param {number} from @param {number} direction */
  over(from, direction) {
    return this.find(from, direction, (step) => step.depth <= this.steps[from].depth);
  }

  /** @param {number} from */
  into(from) {
    return this.find(from, 1, (step) => step.event === "enter");
  }

  /** @param {number} from */
  out(from) {
    return this.find(from, 1, (step) => step.depth < this.steps[from].depth);
  }

  /**
   * The last step of the next turn, or of the one before: of that object, unless `serial` is 0.
   * @param {number} from @param {number} direction @param {number} serial
   */
  turnEnd(from, direction, serial) {
    return this.find(from, direction, (step) => this.turnEnds.has(step) && [0, step.serial].includes(serial));
  }

  /**
   * The transitions that the latest turn has taken so far.
   * @param {number} position
   */
  takenAt(position) {
    const latest = this.find(position + 1, -1, (step) => step.isOfMachine);
    if (latest === undefined) return [];
    const { execution } = this.steps[latest];
    return this.steps
      .slice(0, latest + 1)
      .filter((step) => step.event === "take" && step.execution === execution)
      .map((step) => step.key);
  }

  /**
   * When a node fires, an edge is offered a token, a state is entered or a transition is taken.
   * @param {number} from @param {number} direction @param {Part} part
   */
  firing(from, direction, part) {
    if (part.isEdge && !part.isOfMachine)
      return this.find(from, direction, (step) =>
        this.sequelOf(step).some((fact) => fact[0] === "offer" && fact[1] === part.key),
      );
    const key = part.isPin ? part.from : part.key;
    const endings = ["leave", "exit", "end"];
    return this.find(from, direction, (step) => step.key === key && !endings.includes(step.event));
  }

  /**
   * For each edge, the nearest offer in the same execution: from this step on, or before it if `direction`
   * is -1. The search ends at a gap, and at another firing of the node `until`.
   * @param {number} from @param {number} direction @param {number} [until]
   */
  offersAround(from, direction, until) {
    /** @type {Map<number, string[]>} */
    const offers = new Map();
    const { execution, number } = this.steps[from];
    const [first, last] = this.lifeOf(execution, from);
    for (
      let position = direction > 0 ? from : from - 1;
      position >= first && position <= this.last && (position <= last || direction < 0);
      position += direction
    ) {
      const step = this.steps[position];
      if (step.number - number !== position - from) break;
      const isBound = step.execution === execution && position !== from && step.key === until;
      if (step.offerer === execution && !(isBound && direction > 0)) this.addOffers(step, offers);
      if (isBound) break;
    }
    return offers;
  }

  /** @param {Step} step @param {Map<number, string[]>} offers Edges that it has already stay as they are. */
  addOffers(step, offers) {
    /** @type {Map<number, string[]>} */
    const fresh = new Map();
    for (const fact of this.sequelOf(step))
      if (fact[0] === "offer" && !offers.has(fact[1]))
        fresh.set(fact[1], [...(fresh.get(fact[1]) || []), fact[2]]);
    fresh.forEach((texts, edge) => offers.set(edge, texts));
  }
}

/** One step, with all that the page shows of it. */
class Moment {
  /** @param {Replay} replay @param {Catalog} catalog @param {number} position */
  constructor(replay, catalog, position) {
    this.position = position;
    this.step = replay.steps[position];
    this.state = replay.stateAt(position);
    this.before = position > 0 ? replay.stateAt(position - 1) : this.state;
    const { runs, turn } = this.state;
    this.configurations = runs.map((run) => new Configuration(catalog, run));
    /** The machine of the latest turn. */
    this.actor = this.configurations.find(
      (each) => turn && each.serial === this.step.serial && each.frames[0] === turn.machine,
    );
    this.part = catalog.partIn(this.step.key, this.actor ? this.actor.frames : []);
    this.taken = replay.takenAt(position);
    this.isEnd = this.step.event === "end";

    this.isFinal = this.isEnd && replay.run.outcome === "done";
    /** Whether the execution is over, so that a token which has not arrived never will. */
    this.isSettled =
      (this.isFinal && !replay.run.isCutShort) || (this.step.event === "leave" && !replay.pauses);
    const lastOwn = this.isFinal
      ? replay.find(position, -1, (step) => step.execution === this.step.execution)
      : position;
    /** What each edge last carried. */
    this.trail = replay.offersAround(lastOwn === undefined ? position : lastOwn, -1);
    this.printed = replay
      .sequelOf(this.step)
      .map((fact) => (fact[0] === "print" ? fact[1] : ""))
      .join("");
    /** @type {Map<number, Pile>} */
    this.takes = new Map();
    /** @type {Map<number, Pile>} */
    this.gives = new Map();
    if (this.part && this.part.isNode && !this.part.isOfMachine) this.findFlows(replay, catalog, this.part);
    if (this.part && this.step.event === "leave") this.findOutputs(replay, catalog, this.part);
  }

  /**
   * An execution has handed its outputs over by the time that it is seen to return.
   * @param {Replay} replay @param {Catalog} catalog @param {Part} activity
   */
  findOutputs(replay, catalog, activity) {
    const previous = replay.steps[this.position - 1];
    if (!previous || previous.execution !== this.step.execution || previous.number + 1 !== this.step.number)
      return;
    for (const part of catalog.partsOf(activity.diagram)) {
      const isOutput = part.metaclass === "ActivityParameterNode";
      const target = part.isEdge && catalog.parts.get(part.to);
      const pile = this.before.tokens.get(part.key);
      const node = isOutput
        ? part
        : target && target.key === previous.key && target.metaclass === "ActivityParameterNode" && target;
      const earlier = (node && this.gives.get(node.key)) || { texts: [], count: 0 };
      if (node && pile)
        this.gives.set(node.key, {
          texts: [...earlier.texts, ...pile.texts],
          count: earlier.count + pile.count,
        });
    }
  }

  /** @param {Replay} replay @param {Catalog} catalog @param {Part} node */
  findFlows(replay, catalog, node) {
    const pileOf = (/** @type {string[]} */ texts) => ({ texts: texts.slice(0, 6), count: texts.length });
    // A control node has taken its tokens by the time that it is seen to fire.
    const arrived = replay.offersAround(this.position, -1, node.key);
    const sent = replay.offersAround(this.position, 1, node.key);
    // An action that faults may have used its values up.
    const hasFaulted = this.isEnd && this.position > 0 && replay.steps[this.position - 1].key === node.key;
    for (const part of catalog.partsOf(node.diagram)) {
      const held = (hasFaulted ? this.before : this.state).tokens.get(part.key);
      const came = arrived.get(part.key);
      const went = sent.get(part.key);
      if (part.isPin && part.from === node.key && held) this.takes.set(part.key, held);
      if (part.isEdge && part.to === node.key && came && this.step.event === "pass")
        this.takes.set(part.key, held || pileOf(came));
      if (part.isEdge && catalog.nodeOf(part.from) === node.key && went)
        this.gives.set(part.key, pileOf(went));
    }
  }

  /**
   * The places where tokens were left when the execution had nothing more to do.
   * @param {Catalog} catalog
   */
  stuck(catalog) {
    return [...this.state.tokens].filter(([key]) => {
      const part = catalog.parts.get(key);
      const source = part && part.isEdge ? catalog.parts.get(part.from) : part;
      return this.isSettled && part && !part.isStore && !(source && source.metaclass === "DataStoreNode");
    });
  }
}

/** @param {Pile} pile @param {string} separator */
function pileText({ texts, count }, separator) {
  const more = count > texts.length ? [`… ${grouped(count)} in all`] : [];
  return [...texts.map((text) => text || "control token"), ...more].join(separator);
}

/**
 * For a label on the diagram, where a single control token needs none.
 * @param {Pile} pile
 */
function pileLines({ texts, count }) {
  const most = 3;
  const values = texts.filter(Boolean).slice(0, count > most ? most - 1 : most);
  if (values.length === 0) return count > 1 ? [counted(count, "token")] : [];
  return count > values.length ? [...values, `and ${grouped(count - values.length)} more`] : values;
}
