// What the reader has chosen, and how the page shows that.

class Viewer {
  /** @param {Report} report */
  constructor(report) {
    this.report = report;
    this.catalog = new Catalog(report.diagrams);
    /** @type {Replay | undefined} */
    this.replay = undefined;
    /** @type {Test | undefined} The failed test that is being replayed. */
    this.test = undefined;
    this.canvas = new Canvas(
      byId("canvas"),
      (key) => this.select(key, false),
      (key) => this.open(key),
    );
    /** @type {Moment | undefined} */
    this.moment = undefined;
    /** @type {Part | undefined} */
    this.selected = undefined;
    /** @type {Diagram | undefined} */
    this.diagram = report.diagrams[0];
    this.showsCoverage = report.tests !== undefined;
    /** The serial of the object whose states light up; 0 for whichever had the latest turn. */
    this.followed = 0;
    this.player = 0;
    /** @type {Map<string, () => Content[]>} */
    this.panels = new Map();
    this.tab = "";
    this.drawer = new Drawer(this);
    this.load(report);
  }

  /** @param {Report} report The page's own, or that with the run and the findings of one test. */
  load(report) {
    const { run } = report;
    this.play(false);
    this.report = report;
    this.replay = run && new Replay(run);
    this.moment = undefined;
    this.panels.clear();
    if (report.tests) this.panels.set("Tests", () => testsPanel(this));
    if (run) this.panels.set("Results", () => resultsPanel(this)).set("Step", () => stepPanel(this));
    this.panels.set("Findings", () => findingsPanel(this));
    if (report.diagrams.some((diagram) => diagram.isCounted))
      this.panels.set("Coverage", () => coveragePanel(this));
    this.tab = [...this.panels.keys()][0];
    byId("omissions").textContent = omissionsText(this);
    byId("transport").hidden = !run;
    byId("fault").hidden = !run || (run.outcome !== "fault" && !this.test);
    byId("fault").textContent = this.test ? "Failure" : "Fault";
    byId("event").hidden = !run || run.transitions === 0;
    byId("slider").setAttribute("max", String(this.replay ? this.replay.last : 0));
    document.body.classList.toggle("bare", Boolean(report.sweep) && report.diagnostics.length === 0);
    this.drawer.load();
  }

  /**
   * Shows where a failed test's run parted from what was expected.
   * @param {Test} test
   */
  replayTest(test) {
    if (!test.replay) return;
    const { recorded, shift, diagnostics, unlisted } = test.replay;
    [this.test, this.selected, this.followed, this.showsCoverage] = [test, undefined, 0, false];
    this.load({
      ...this.report,
      diagnostics,
      unlisted,
      results: recorded.results,
      run: shifted(recorded.run, shift),
    });
    this.goTo(this.replay && this.replay.positionOf(recorded.run.landmark), "Tests");
  }

  /**
   * Opens at the step in the address, or else at what matters most: a failure, the fault, the results or a
   * finding.
   */
  start() {
    const asked = /^#step=(\d+)$/.exec(location.hash);
    const finding = this.report.diagnostics.find((each) => this.catalog.parts.has(each.key));
    const failed = (this.report.tests || []).find((test) => test.replay);
    if (this.replay && asked) {
      this.goTo(this.replay.positionOf(Number(asked[1])));
    } else if (failed) {
      this.replayTest(failed);
    } else if (this.replay) {
      const { results, tests } = this.report;
      const { outcome, printed, transitions } = this.replay.run;
      const hasValues = results && results.outputs.length + results.watches.length > 0;
      const hasResults = outcome === "done" && (hasValues || printed || transitions > 0);
      this.goTo(this.replay.last, tests || hasResults ? this.tab : "Step");
    } else {
      this.select(finding && !this.report.tests ? finding.key : 0);
    }
  }

  /**
   * What ends the run before its time, or fails its test, at this step.
   * @param {Moment} moment
   */
  causeAt({ step }) {
    const { run, diagnostics } = this.report;
    const errors = diagnostics.filter((each) => each.severity === "error");
    if (!run || step.number !== run.landmark) return undefined;
    if (this.test) return errors.find((each) => each.key > 0) || errors[0];
    return run.outcome === "done" ? undefined : errors[0];
  }

  /** @param {number | undefined} position Nothing happens if there is no such step. @param {string} tab */
  goTo(position, tab = "Step") {
    if (!this.replay || position === undefined || position < 0 || position > this.replay.last) return;
    this.moment = new Moment(this.replay, this.catalog, position);
    this.tab = tab;
    const focus = this.focus();
    if (focus) this.diagram = focus.diagram;
    this.render();
    const [active] = this.moment.actor && this.diagram ? this.moment.actor.innermostIn(this.diagram) : [];
    if (focus && !focus.isFrame) this.canvas.reveal(focus.key);
    else if (active) this.canvas.reveal(active.key);
    if (!this.player) byId("announcer").textContent = headlineOf(this, this.moment);
  }

  /** The part that this step is about. A fault may lie in a guard or pin, where nothing fired. */
  focus() {
    const cause = this.moment && this.causeAt(this.moment);
    const { part, actor } = this.moment || {};
    const blamed = cause && this.catalog.partIn(cause.key, actor ? actor.frames : []);
    if (!blamed || !part) return blamed || part;
    return blamed.diagram === part.diagram || blamed.isOfMachine || part.isOfMachine ? blamed : part;
  }

  /** @param {number} key @param {boolean} reveals */
  select(key, reveals = true) {
    this.show(this.catalog.partIn(key, this.diagram ? [this.diagram.parts[0][0]] : []), reveals);
  }

  /** @param {Part | undefined} part @param {boolean} reveals */
  show(part, reveals = true) {
    if (part) this.diagram = part.diagram;
    this.selected = part && !part.isFrame ? part : undefined;
    this.render();
    if (this.selected && reveals) this.canvas.reveal(this.selected.key);
  }

  /** @param {number} serial That of the object that is followed already ends the following. */
  follow(serial) {
    this.followed = serial === this.followed ? 0 : serial;
    this.render();
  }

  /** @param {number} direction */
  selectNext(direction) {
    const nodes = this.diagram ? this.catalog.partsOf(this.diagram).filter((part) => part.isNode) : [];
    const at = this.selected ? nodes.indexOf(this.selected) : -1;
    if (nodes.length > 0)
      this.select(nodes[(Math.max(at + direction, -1) + nodes.length) % nodes.length].key);
  }

  /**
   * Shows a behavior, or the first that a part leads to.
   * @param {number} key
   */
  open(key) {
    const part = this.catalog.parts.get(key);
    const opened = part && (part.isFrame ? key : part.opens.find((each) => this.catalog.parts.has(each)));
    if (opened) this.select(opened);
  }

  /**
   * The position of another firing of the selected part, or else of the one that fires.
   * @param {number} direction
   */
  firing(direction) {
    const { replay, moment } = this;
    const part = this.selected || (moment && moment.part);
    if (!replay || !moment || !part) return undefined;
    return replay.firing(moment.isEnd && direction > 0 ? -1 : moment.position, direction, part);
  }

  /** @param {boolean} plays */
  play(plays) {
    const millisecondsPerStep = 450;
    clearInterval(this.player);
    this.player = 0;
    if (plays && this.moment) {
      this.player = setInterval(() => {
        if (this.moment) this.goTo(this.moment.position + 1);
        if (this.moment && this.moment.isEnd) this.play(false);
      }, millisecondsPerStep);
      if (this.moment.isEnd) this.goTo(0);
    }
    byId("play").textContent = this.player ? "Pause" : this.moment && this.moment.isEnd ? "Replay" : "Play";
  }

  render() {
    if (this.diagram) this.renderDiagram(this.diagram);
    const findings = this.report.diagnostics.length;
    const tabs = [...this.panels.keys()].map((name) =>
      button(
        name === "Findings" && findings > 0 ? `Findings (${findings})` : name,
        () => this.showTab(name),
        {
          role: "tab",
          "aria-selected": String(name === this.tab),
        },
      ),
    );
    fill(byId("tabs"), tabs);
    fill(byId("selection"), selectionPanel(this));
    const panel = this.panels.get(this.tab);
    fill(byId("panel"), panel ? panel() : []);
    if (this.moment && this.replay) this.renderTransport(this.moment, this.replay);
    this.drawer.follow();
  }

  /** @param {string} name */
  showTab(name) {
    if (name === "Coverage" || this.tab === "Coverage")
      this.showsCoverage = name === "Coverage" || (name === "Tests" && !this.test);
    this.tab = name;
    this.render();
    byId("panel").scrollTo(0, 0);
  }

  /** @param {Moment} moment @param {Replay} replay */
  renderTransport(moment, replay) {
    /** @type {HTMLInputElement} */ (byId("slider")).valueAsNumber = moment.position;
    byId("position").textContent = `Step ${grouped(moment.step.number)} of ${grouped(replay.run.steps)}`;
    byId("slider").setAttribute("aria-valuetext", byId("position").textContent || "");
    byId("clock").textContent = `t = ${Number(moment.step.time.toPrecision(10))} s`;
    if (!this.player) this.play(false);
    for (const [id, target] of Object.entries(moves)) {
      const control = document.getElementById(id);
      const position = target(replay, moment.position, this.followed);
      if (control)
        control.setAttribute("aria-disabled", String(position === undefined || position === moment.position));
    }
  }

  /** @param {Diagram} diagram */
  renderDiagram(diagram) {
    /** @type {Record<string, string>} */
    const layouts = {
      papyrus: "as drawn in Papyrus",
      cameo: "as drawn in Cameo",
      graphviz: "laid out by Graphviz",
      text: "as written",
      builtin: "built-in layout",
    };
    /** @type {HTMLSelectElement} */ (byId("activity")).value = String(diagram.parts[0][0]);
    /** @type {HTMLInputElement} */ (byId("coverage")).checked = this.showsCoverage;
    byId("coverage-option").hidden = !diagram.isCounted;
    byId("origin").textContent = `${diagram.file.split("/").pop()} · ${layouts[diagram.layout]}`;
    this.canvas.show(diagram);
    this.canvas.clear();
    this.markFindings();
    if (this.showsCoverage) this.markCoverage(diagram);
    const focus = this.focus();
    if (this.moment && !this.showsCoverage) {
      this.moment.taken.forEach((key) => this.canvas.mark(key, "travelled"));
      markStates(this.canvas, diagram, this.moment, this.followed);
    }
    if (this.moment && focus && focus.diagram === diagram) this.markMoment(this.moment, focus);
    if (this.selected) this.canvas.markSelected(this.selected.key);
  }

  /** @param {Diagram} diagram */
  markCoverage(diagram) {
    for (const part of this.catalog.partsOf(diagram).filter((each) => each.isCounted)) {
      const source = part.isEdge && this.catalog.parts.get(part.from);
      this.canvas.mark(part.key, part.count > 0 ? "covered" : "uncovered");
      if (!source || part.isOfMachine || source.metaclass === "DecisionNode")
        this.canvas.addCount(part.key, part.count);
    }
  }

  /** Each part shows its worst finding. That of the selected or faulty part also shows the places that explain it. */
  markFindings() {
    const flagged = new Set([0]);
    const explained = this.selected || (this.moment && this.moment.isEnd && this.focus());
    for (const { key, severity, related } of this.report.diagnostics) {
      if (explained && explained.key === key)
        related.forEach((each) => each.key !== key && this.canvas.mark(each.key, "involved"));
      if (flagged.has(key)) continue;
      flagged.add(key);
      this.canvas.addFlag(key, severity);
      if (severity === "error") this.canvas.mark(key, "flagged", severity);
    }
  }

  /** @param {Moment} moment @param {Part} focus */
  markMoment(moment, focus) {
    if (!this.showsCoverage) moment.trail.forEach((_, edge) => this.canvas.mark(edge, "travelled"));
    if (!moment.isFinal && !(focus.isFrame && moment.step.isOfMachine)) this.canvas.mark(focus.key, "firing");
    if (moment.step.event === "exit") this.canvas.mark(focus.key, "exited");
    const stuck = new Map(moment.stuck(this.catalog));
    const isSource = ["pass", "leave"].includes(moment.step.event) && moment.takes.size === 0;
    const active = isSource ? moment.gives : moment.takes;
    const tokens = [...new Map([...active, ...stuck, ...moment.state.tokens])].map(([key, pile]) => {
      const lines = pileLines(pile);
      if (stuck.has(key))
        return { key, lines: [moment.isEnd ? "stuck" : "left behind", ...lines], style: "stuck" };
      return { key, lines, style: active.has(key) ? "" : "resting" };
    });
    this.canvas.addTokens(tokens);
  }
}
