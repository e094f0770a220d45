"use strict";
// The data that fumlvm wrote into the page. The scripts are joined into one, in the order of CMakeLists.txt.

/**
 * @typedef {{file: string, line: number, element: string, key: number}} Place The key 0 is no element.
 * @typedef {Place & {severity: "error" | "warning" | "note", code: string, message: string, remedy: string,
 *     related: (Place & {message: string})[]}} Diagnostic
 * @typedef {[key: number, metaclass: string, name: string, line: number, from: number, to: number,
 *     count: number, opens?: number[], text?: string, isInherited?: boolean]} PackedPart
 * @typedef {{name: string, file: string, layout: string, isCounted: boolean, svg: string,
 *     parts: PackedPart[]}} Diagram
 *
 * @typedef {["tokens", number, string[], number] | ["object", number, string, [string, string][]] |
 *     ["objects", number] | ["call", number, number, number, number] | ["offer", number, string] |
 *     ["print", string] | ["turn", number, number, string, boolean] |
 *     ["states", number, string, number, number[], string] | ["deferred", number, string[], number]} Fact
 * @typedef {[event: string, key: number, execution: number, depth: number, time: number, changes: number[],
 *     effects: number[]]} PackedStep
 * @typedef {{first: number, facts: Fact[], steps: PackedStep[]}} Clip
 * @typedef {{outcome: "done" | "fault" | "limit", steps: number, firings: number, transitions: number,
 *     printed: string, unprinted: number, clips: Clip[], inputs: [string, string][],
 *     isCutShort: boolean, landmark: number, timeline: Timeline, messages: Messages}} Run
 *
 * @typedef {{name: string, unit: string, labels: string[],
 *     points: [at: number, x: number | null, u?: number, isRange?: boolean][]}} Curve
 *     With labels, x is the position of one. A range stands for many changes, all within x ± u.
 * @typedef {{isTimed: boolean, stride: number, isIncomplete: boolean, plots: Curve[], lanes: Curve[]}} Timeline
 * @typedef {[time: number, low: number, median: number, high: number]} BandPoint
 * @typedef {{samples: number, coverage: number, curves: BandPoint[][]}} Bands One for each of the plots.
 * @typedef {[step: number, time: number, from: number, to: number, text: string, isCall: boolean,
 *     fate: string]} Message
 * @typedef {{count: number, lifelines: string[], list: Message[]}} Messages
 * @typedef {[number: number, inputs: string[], results: (number | string | null)[], problem: string]} SweepRow
 * @typedef {{expected: number, done: number, failed: number, inputs: string[],
 *     columns: {name: string, unit: string}[], rows: SweepRow[]}} Sweep
 *
 * @typedef {{label: string, share: number, detail: string}} Bar
 * @typedef {{low: number, high: number, counts: number[], samples: number, interval: [number, number],
 *     unit: string}} Histogram
 * @typedef {{x: number, u: number, text: string, verdict: "holds" | "fails" | "undecided"}} FirstOrder
 * @typedef {{name: string, text: string, interval?: string, budget?: Bar[], frequencies?: Bar[],
 *     histogram?: Histogram, firstOrder?: FirstOrder}} Result
 * @typedef {{caption: string, outputs: Result[], watches: Result[], endings?: Bar[],
 *     unlisted: number}} Results
 * @typedef {{recorded: {run: Run, results: Results}, shift: number, diagnostics: Diagnostic[],
 *     unlisted: number}} Rerun Its run's keys lack `shift`.
 * @typedef {{name: string, suite: string, verdict: "passed" | "failed" | "skipped", details: string[],
 *     command: string, replay?: Rerun}} Test
 *
 * @typedef {{title: string, diagrams: Diagram[], undrawn: number, undrawnNames: string[],
 *     diagnostics: Diagnostic[], unlisted: number, run?: Run, results?: Results, bands?: Bands,
 *     sweep?: Sweep, tests?: Test[]}} Report
 */

/** A node, pin, edge, vertex, transition, property or connector, or what the whole diagram shows. */
class Part {
  /** @param {Diagram} diagram @param {PackedPart} packed */
  constructor(diagram, packed) {
    const [key, metaclass, name, line, from, to, count, opens = [], text = "", isInherited = false] = packed;
    this.diagram = diagram;
    this.key = key;
    this.metaclass = metaclass;
    /** Alf's compiler appends hash codes, which say nothing to a reader. */
    this.name = name.replace(/@[0-9a-f]{5,}/g, "");
    this.line = line;
    /** An edge's source, or what owns a node. */
    this.from = from;
    /** An edge's target. */
    this.to = to;
    this.count = count;
    /** The activities and machines that it leads to. */
    this.opens = opens;
    /** A transition's label or a state's rows, in full. */
    this.text = text;
    this.isInherited = isInherited;
    this.isFrame = packed === diagram.parts[0];
    this.isOfMachine = diagram.parts[0][1] === "StateMachine";
    this.isEdge = /Flow$|Transition$|^ExceptionHandler$|^Connector$/.test(metaclass);
    this.isPin = /Pin$|^ExpansionNode$|^ConnectorEnd$/.test(metaclass);
    this.isNode = !this.isEdge && !this.isPin && !this.isFrame;
    /** Whether coverage says anything about it. */
    this.isCounted =
      diagram.isCounted && (/(Flow|Transition|State)$/.test(metaclass) || (this.isNode && !this.isOfMachine));
    /** Whether a token is meant to stay there. */
    this.isStore = /^(ActivityParameter|DataStore|CentralBuffer)Node$/.test(metaclass);
  }

  /** "Call behavior action". */
  get kind() {
    return this.metaclass.replace(/(?!^)[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  }
}

/** The parts of all diagrams, by key. What a machine inherits is on several diagrams, under one key. */
class Catalog {
  /** @param {Diagram[]} diagrams */
  constructor(diagrams) {
    /** @type {Map<number, Part>} Each where it was defined, if that is drawn. */
    this.parts = new Map();
    /** @type {Map<number, Part[]>} Where each is inherited. */
    this.heirs = new Map();
    /** @type {Map<Diagram, Part[]>} */
    this.byDiagram = new Map();
    for (const diagram of diagrams) {
      const parts = diagram.parts.map((packed) => new Part(diagram, packed));
      this.byDiagram.set(diagram, parts);
      for (const part of parts) {
        if (part.isInherited) this.heirs.set(part.key, [...(this.heirs.get(part.key) || []), part]);
        if (!part.isInherited || !this.parts.has(part.key)) this.parts.set(part.key, part);
      }
    }
  }

  /**
   * A part as one of these machines inherits it, or else as it was defined.
   * @param {number} key @param {number[]} frames
   */
  partIn(key, frames) {
    const heirs = this.heirs.get(key) || [];
    return heirs.find((part) => frames.includes(part.diagram.parts[0][0])) || this.parts.get(key);
  }

  /** @param {Diagram} diagram */
  partsOf(diagram) {
    return this.byDiagram.get(diagram) || [];
  }

  /**
   * The node itself, or a pin's action.
   * @param {number} key
   */
  nodeOf(key) {
    const part = this.parts.get(key);
    return part && part.isPin ? part.from : key;
  }

  /**
   * What to call the end of an edge: an action rather than its pin, but a structured node's pin by its own name.
   * @param {number} key
   */
  endLabel(key) {
    if (key === 0) return "?";
    const owner = this.parts.get(this.nodeOf(key));
    const isOwners =
      owner && (owner.metaclass.endsWith("Action") || this.label(key).startsWith(`${owner.name}.`));
    return this.label(owner && isOwners ? owner.key : key);
  }

  /** @param {number} key @returns {string} */
  label(key) {
    const part = this.parts.get(key);
    if (!part) return "(not drawn)";
    if (part.metaclass === "InternalTransition") return `${this.label(part.from)}: ${part.text.split(" /")[0]}`;
    if (part.isEdge) return `${this.endLabel(part.from)} → ${this.endLabel(part.to)}`;
    return part.name || part.kind.toLowerCase();
  }

  /**
   * For each kind of part that these diagrams have, how many of them were reached.
   * @param {Diagram[]} diagrams
   */
  coverage(diagrams) {
    const parts = new Map(diagrams.flatMap((diagram) => this.partsOf(diagram)).map((part) => [part.key, part]));
    const kinds = [...new Set([...parts.values()].map((part) => part.isOfMachine))].sort();
    return kinds.flatMap((isOfMachine) =>
      (isOfMachine ? ["state", "transition"] : ["node", "edge"]).map((noun, isEdge) => {
        const goals = [...parts.values()].filter(
          (part) => part.isCounted && part.isOfMachine === isOfMachine && Number(part.isEdge) === isEdge,
        );
        return { noun, reached: goals.filter((part) => part.count > 0).length, all: goals.length };
      }),
    );
  }
}
