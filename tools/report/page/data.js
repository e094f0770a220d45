"use strict";
// The data that fumlvm wrote into the page. The scripts are joined into one, in the order of CMakeLists.txt.

/**
 * @typedef {{file: string, line: number, element: string, key: number}} Place The key 0 is no element.
 * @typedef {Place & {severity: "error" | "warning" | "note", code: string, message: string, remedy: string,
 *     related: (Place & {message: string})[]}} Diagnostic
 * @typedef {[key: number, metaclass: string, name: string, line: number, from: number, to: number,
 *     count: number]} PackedPart
 * @typedef {{name: string, file: string, layout: string, isCounted: boolean, svg: string,
 *     parts: PackedPart[]}} Diagram
 *
 * @typedef {["tokens", number, string[], number] | ["object", number, string, [string, string][]] |
 *     ["objects", number] | ["call", number, number, number, number] | ["offer", number, string] |
 *     ["print", string]} Fact
 * @typedef {[event: string, key: number, execution: number, depth: number, time: number, changes: number[],
 *     effects: number[]]} PackedStep
 * @typedef {{first: number, facts: Fact[], steps: PackedStep[]}} Clip
 * @typedef {{outcome: "done" | "fault" | "limit", steps: number, firings: number, printed: string,
 *     unprinted: number, clips: Clip[], inputs: [string, string][], isCutShort: boolean}} Run
 *
 * @typedef {{label: string, share: number, detail: string}} Bar
 * @typedef {{low: number, high: number, counts: number[], samples: number, interval: [number, number],
 *     unit: string}} Histogram
 * @typedef {{x: number, u: number, text: string, verdict: "holds" | "fails" | "undecided"}} FirstOrder
 * @typedef {{name: string, text: string, interval?: string, budget?: Bar[], frequencies?: Bar[],
 *     histogram?: Histogram, firstOrder?: FirstOrder}} Result
 * @typedef {{caption: string, outputs: Result[], unlisted: number}} Results
 * @typedef {{name: string, suite: string, verdict: "passed" | "failed" | "skipped", details: string[]}} Test
 *
 * @typedef {{title: string, diagrams: Diagram[], undrawn: number, undrawnNames: string[],
 *     diagnostics: Diagnostic[], unlisted: number, run?: Run, results?: Results, tests?: Test[]}} Report
 */

/** A node, pin or edge, or the activity itself. */
class Part {
  /** @param {Diagram} diagram @param {PackedPart} packed */
  constructor(diagram, [key, metaclass, name, line, from, to, count]) {
    this.diagram = diagram;
    this.key = key;
    this.metaclass = metaclass;
    /** Alf's compiler appends hash codes, which say nothing to a reader. */
    this.name = name.replace(/@[0-9a-f]{5,}/g, "");
    this.line = line;
    /** An edge's source, or what owns a node. */
    this.from = from;
    /** An edge's target, or the activity that an action calls. */
    this.to = to;
    this.count = count;
    this.isEdge = /Flow$|^ExceptionHandler$/.test(metaclass);
    this.isPin = /Pin$|^ExpansionNode$/.test(metaclass);
    this.isNode = !this.isEdge && !this.isPin && metaclass !== "Activity";
    /** Whether coverage says anything about it. */
    this.isCounted = diagram.isCounted && (this.isNode || /Flow$/.test(metaclass));
    /** Whether a token is meant to stay there. */
    this.isStore = /^(ActivityParameter|DataStore|CentralBuffer)Node$/.test(metaclass);
  }

  /** "Call behavior action". */
  get kind() {
    return this.metaclass.replace(/(?!^)[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  }
}

/** The parts of all diagrams, by key. */
class Catalog {
  /** @param {Diagram[]} diagrams */
  constructor(diagrams) {
    /** @type {Map<number, Part>} */
    this.parts = new Map();
    /** @type {Map<Diagram, Part[]>} */
    this.byDiagram = new Map();
    for (const diagram of diagrams) {
      const parts = diagram.parts.map((packed) => new Part(diagram, packed));
      this.byDiagram.set(diagram, parts);
      parts.forEach((part) => this.parts.set(part.key, part));
    }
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
    const owner = this.parts.get(this.nodeOf(key));
    const isOwners =
      owner && (owner.metaclass.endsWith("Action") || this.label(key).startsWith(`${owner.name}.`));
    return this.label(owner && isOwners ? owner.key : key);
  }

  /** @param {number} key @returns {string} */
  label(key) {
    const part = this.parts.get(key);
    if (!part) return "(not drawn)";
    if (part.isEdge) return `${this.endLabel(part.from)} → ${this.endLabel(part.to)}`;
    return part.name || part.kind.toLowerCase();
  }

  /**
   * How many of the counted parts were reached.
   * @param {Diagram[]} diagrams
   */
  coverage(diagrams) {
    const counted = diagrams.flatMap((diagram) => this.partsOf(diagram)).filter((part) => part.isCounted);
    const tally = (/** @type {Part[]} */ parts) => ({
      reached: parts.filter((part) => part.count > 0).length,
      all: parts.length,
    });
    return {
      nodes: tally(counted.filter((part) => part.isNode)),
      edges: tally(counted.filter((part) => part.isEdge)),
    };
  }
}
