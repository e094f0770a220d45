// The signals and calls of a run, as a sequence diagram.

class SequenceView {
  /** @param {Viewer} viewer @param {Replay} replay */
  constructor(viewer, replay) {
    this.viewer = viewer;
    this.replay = replay;
    this.messages = replay.run.messages;
    /** @type {Element[]} */
    this.arrows = [];
  }

  get legend() {
    const { list, count } = this.messages;
    const some =
      count > list.length ? `Only ${grouped(list.length)} of ${counted(count, "message")} fit. ` : "";
    return `${some}An open head is a signal, and a filled one a call. Click one to go there.`;
  }

  /** @param {number} room @returns {Content[]} */
  draw(room) {
    const { lifelines, list } = this.messages;
    const [margin, rowHeight] = [84, 28];
    const spacing = Math.min(Math.max((room - margin - 60) / lifelines.length, 130), 280);
    const xOf = (/** @type {number} */ lifeline) => margin + (lifeline + 0.5) * spacing;
    const [width, height] = [xOf(lifelines.length) + 60 - spacing / 2, (list.length + 0.6) * rowHeight];
    const heads = lifelines.map((name, index) =>
      svg(
        "g",
        { class: "party" },
        svg("title", {}, name),
        svg("rect", { x: xOf(index) - spacing / 2 + 8, y: 4, width: spacing - 16, height: 24 }),
        svg("text", { x: xOf(index), y: 20, "text-anchor": "middle" }, fitted(name, spacing - 20)),
      ),
    );
    const lines = lifelines.map((_, index) =>
      svg("path", { class: "lifeline", d: `M${xOf(index)} 0V${height}` }),
    );
    const times = list.map(
      ([, time], row) =>
        (row === 0 || time !== list[row - 1][1]) &&
        svg(
          "text",
          { class: "moment", x: 12, y: (row + 0.8) * rowHeight },
          `${Number(time.toPrecision(8))} s`,
        ),
    );
    this.arrows = list.map((message, row) => this.arrow(message, xOf, (row + 0.8) * rowHeight, spacing));
    return [
      svg("svg", { class: "chart parties", width, height: 29 }, ...heads),
      svg(
        "svg",
        { class: "chart", width, height, role: "img", "aria-label": "Sequence diagram" },
        ...lines,
        ...times,
        ...this.arrows,
      ),
    ];
  }

  /** @param {Message} message @param {(lifeline: number) => number} xOf @param {number} y @param {number} spacing */
  arrow([step, , from, to, text, isCall, fate], xOf, y, spacing) {
    const [start, end] = [xOf(from), xOf(to)];
    const back = end > start ? -8 : 8;
    const route = from === to ? `M${start} ${y - 10}h22v10h-22` : `M${start} ${y}H${end}`;
    const words = fate ? `${text} (${fate})` : text;
    const label =
      from === to
        ? svg("text", { x: start + 27, y: y - 1 }, fitted(words, spacing / 2 + 30))
        : svg(
            "text",
            { x: (start + end) / 2, y: y - 5, "text-anchor": "middle" },
            fitted(words, Math.abs(end - start) + 40),
          );
    const arrow = svg(
      "g",
      { class: `message ${fate ? "warning" : ""}` },
      svg("title", {}, words),
      svg("rect", { x: Math.min(start, end), y: y - 20, width: Math.abs(end - start) || 60, height: 26 }),
      svg("path", { d: route }),
      svg("path", {
        class: isCall ? "filled" : "",
        d: `M${end + back} ${y - 4}L${end} ${y}L${end + back} ${y + 4}${isCall ? "z" : ""}`,
      }),
      label,
    );
    arrow.addEventListener("click", () => this.viewer.goTo(this.replay.positionOf(step)));
    return arrow;
  }

  /**
   * The messages that are still to come are pale, and the latest stand out.
   * @param {Moment} moment
   */
  follow({ step, isEnd }) {
    const steps = this.messages.list.map(([number]) => number);
    const latest = Math.max(0, ...steps.filter((number) => number <= step.number));
    this.arrows.forEach((arrow, row) => {
      arrow.classList.toggle("coming", steps[row] > step.number);
      arrow.classList.toggle("latest", steps[row] === latest && !isEnd);
    });
    const shown = this.arrows[Math.max(steps.indexOf(latest), 0)].getBoundingClientRect();
    const view = byId("charts").getBoundingClientRect();
    if (!isEnd && (shown.top < view.top + 30 || shown.bottom > view.bottom))
      byId("charts").scrollBy(0, shown.top - view.top - view.height / 2);
  }
}
