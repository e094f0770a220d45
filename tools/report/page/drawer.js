// The charts below the diagram, of which one kind is shown at a time.

/**
 * @typedef {{legend: string, draw: (width: number, height: number) => Content[],
 *     follow?: (moment: Moment) => void}} View
 * @typedef {"shut" | "half" | "full"} DrawerSize
 */

class Drawer {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    /** @type {Map<string, View>} */
    this.views = new Map();
    this.chosen = "";
    /** @type {DrawerSize} */
    this.size = viewer.report.sweep ? "full" : "half";
  }

  /** Takes the views that the viewer's run or sweep has something for. */
  load() {
    const { viewer, views } = this;
    const { replay, report } = viewer;
    views.clear();
    if (replay && replay.run.timeline.plots.length + replay.run.timeline.lanes.length > 0)
      views.set("Timeline", new TimelineView(viewer, replay));
    if (replay && replay.run.messages.list.length > 0)
      views.set("Messages", new SequenceView(viewer, replay));
    if (report.sweep)
      views.set("Charts", new SweepView(viewer, report.sweep)).set("Rows", new RowsView(report.sweep));
    this.show(views.has(this.chosen) ? this.chosen : [...views.keys()][0], this.size);
  }

  /** @param {string} name @param {DrawerSize} size */
  show(name, size) {
    [this.chosen, this.size] = [name, size];
    byId("drawer").hidden = this.views.size === 0;
    byId("stage").dataset.drawer = this.views.size > 0 ? size : "shut";
    byId("enlarge").textContent = size === "full" ? "Diagram" : "Enlarge";
    byId("shut").textContent = size === "shut" ? "Show" : "Hide";
    const tabs = [...this.views.keys()].map((each) =>
      button(each, () => this.show(each, size === "shut" ? "half" : size), {
        role: "tab",
        "aria-selected": String(each === name),
      }),
    );
    fill(byId("views"), tabs);
    this.draw();
    byId("charts").scrollTo(0, 0);
    this.follow();
    this.viewer.canvas.refit();
  }

  /** @param {DrawerSize} size It goes back to half if it has that size already. */
  toggle(size) {
    this.show(this.chosen, size === this.size ? "half" : size);
  }

  showNext() {
    const names = [...this.views.keys()];
    this.show(
      names[(names.indexOf(this.chosen) + 1) % names.length],
      this.size === "shut" ? "half" : this.size,
    );
  }

  draw() {
    const view = this.size === "shut" ? undefined : this.views.get(this.chosen);
    const scrollbar = 18;
    const { clientWidth, clientHeight } = byId("stage");
    const height = this.size === "full" ? byId("charts").clientHeight : 0.36 * clientHeight;
    fill(byId("charts"), view ? view.draw(clientWidth - scrollbar, height) : []);
    furnish(byId("legend"), { title: view ? view.legend : "" }, []).textContent = view ? view.legend : "";
    this.follow();
  }

  follow() {
    const view = this.views.get(this.chosen);
    if (view && view.follow && this.viewer.moment && this.size !== "shut") view.follow(this.viewer.moment);
  }
}
