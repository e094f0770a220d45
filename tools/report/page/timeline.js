// The watched values and the states of a whole run, side by side along its time or its steps.

/**
 * The last of some rows whose first number is no greater than `at`.
 * @template {[number, ...unknown[]]} Row @param {Row[]} rows @param {number} at
 */
function rowAt(rows, at) {
  const next = rows.findIndex((row) => row[0] > at);
  return /** @type {Row | undefined} */ (rows[(next < 0 ? rows.length : next) - 1]);
}

/**
 * The stretches that lie on an axis, each with the row that holds during it.
 * @template {[number, ...unknown[]]} Row @param {Row[]} rows @param {Axis} axis
 */
function stretchesOf(rows, axis) {
  return rows.flatMap((row, index) => {
    const from = Math.max(row[0], axis.low);
    const to = Math.min(index + 1 < rows.length ? rows[index + 1][0] : Infinity, axis.high);
    return from < to ? [{ left: axis.pixelOf(from), right: axis.pixelOf(to), row }] : [];
  });
}

/** @typedef {{left: number, right: number, low: number, x: number, high: number, isRange?: boolean}} Level */

/**
 * A line in steps, on the band between its bounds.
 * @param {Level[]} levels @param {Axis} axis @param {string} style
 */
function steppedLine(levels, axis, style) {
  const exact = levels.filter(({ isRange }) => !isRange);
  const line = exact.map(({ left, right, x }, index) => {
    const isJoined = index > 0 && exact[index - 1].right === left;
    return `${isJoined ? "V" : `M${left} `}${axis.pixelOf(x)}H${right}`;
  });
  const blocks = (/** @type {string} */ kind, /** @type {Level[]} */ some) => {
    const outlines = some.map(
      ({ left, right, low, high }) => `M${left} ${axis.pixelOf(low)}H${right}V${axis.pixelOf(high)}H${left}z`,
    );
    return some.length > 0 && svg("path", { class: kind, d: outlines.join("") });
  };
  return [
    blocks(
      "band",
      exact.filter(({ low, high }) => high > low),
    ),
    blocks(
      `${style} dense`,
      levels.filter(({ isRange }) => isRange),
    ),
    svg("path", { class: style, d: line.join("") }),
  ];
}

/**
 * Under Monte Carlo the band is that of the samples, and first order is a line beside their median.
 * @param {Curve} curve @param {BandPoint[]} band @param {Axis} along @param {number} height
 */
function plotContents(curve, band, along, height) {
  const own = stretchesOf(curve.points, along).flatMap(({ left, right, row: [, x, u = 0, isRange] }) => {
    const spread = band.length > 0 && !isRange ? 0 : u;
    return x === null ? [] : [{ left, right, low: x - spread, x, high: x + spread, isRange }];
  });
  const sampled = stretchesOf(band, along).map(({ left, right, row: [, low, x, high] }) => ({
    left,
    right,
    low,
    x,
    high,
  }));
  const axis = Axis.around(
    [...own, ...sampled].flatMap(({ low, high }) => [low, high]),
    height - 6,
    6,
  );
  return [
    ...gridLines(axis, along.start, along.end),
    ...(band.length > 0 ? steppedLine(sampled, axis, "trace") : []),
    ...steppedLine(own, axis, band.length > 0 ? "trace first-order" : "trace"),
  ];
}

/** @param {Curve} curve @param {Axis} along @param {number} height */
function laneContents({ points, labels }, along, height) {
  return stretchesOf(points, along).map(({ left, right, row: [, index, , isRange] }) => {
    if (index === null) return false;
    const label = isRange ? "(changing)" : labels[index];
    const hue = label === "true" ? 0 : index;
    return svg(
      "g",
      { class: `stay ${isRange ? "dense" : label === "false" ? "idle" : ""}`, style: hueStyle(hue) },
      svg("title", {}, label),
      svg("rect", { x: left, y: 3, width: Math.max(right - left - 1, 0.5), height: height - 6, rx: 2 }),
      svg("text", { x: left + 4, y: height / 2 + 4 }, fitted(label, right - left - 6)),
    );
  });
}

/** @param {Curve} curve @param {number} at */
function valueText({ points, labels, unit }, at) {
  const [, x = null, u = 0, isRange] = rowAt(points, at) || [];
  if (x === null) return "–";
  if (labels.length > 0) return isRange ? "(changing)" : labels[x];
  return isRange ? `${roundedLike(x - u, u)} to ${roundedLike(x + u, u)} ${unit}` : estimateText(x, u, unit);
}

/** @param {Curve} curve @param {BandPoint[]} band @param {number} at */
function readingText(curve, band, at) {
  const own = valueText(curve, at);
  const sampled = rowAt(band, at);
  if (!sampled) return own;
  const [low, high] = [sampled[1], sampled[3]].map((end) => roundedLike(end, (sampled[3] - sampled[1]) / 4));
  return `${own}\nsamples: ${low} to ${high}`;
}

class TimelineView {
  /** @param {Viewer} viewer @param {Replay} replay */
  constructor(viewer, replay) {
    this.viewer = viewer;
    this.replay = replay;
    this.timeline = replay.run.timeline;
    const { bands } = viewer.report;
    this.bands = this.timeline.isTimed ? bands : undefined;
    this.rows = [...this.timeline.plots, ...this.timeline.lanes].map((curve, index) => ({
      curve,
      band: (this.bands && this.bands.curves[index]) || [],
      reading: html("div", { class: "reading" }),
      cursor: svg("path", { class: "cursor" }),
    }));
    const first = this.timeline.isTimed ? 0 : 1;
    const last = Math.max(
      this.placeOf(replay.steps[replay.last]),
      ...this.rows.map(({ band }) => (rowAt(band, Infinity) || [0])[0]),
    );
    /** What holds at the very end needs some width too. */
    this.whole = [first, last + (this.timeline.isTimed ? last / 50 : Math.max(1, last / 50))];
    this.shown = this.whole;
    this.along = new Axis(0, 1, 0, 1);
  }

  /** @param {Step} step */
  placeOf(step) {
    return this.timeline.isTimed ? step.time : step.number;
  }

  get legend() {
    const { plots, stride, isIncomplete } = this.timeline;
    const { bands } = this;
    const isUncertain = plots.some(({ points }) => points.some((point) => point[2] && !point[3]));
    return [
      bands &&
        `Median and ${Number((100 * bands.coverage).toPrecision(6))} % of ${counted(bands.samples, "sample")}; first order is dashed.`,
      !bands && isUncertain && "The band is ± one standard uncertainty.",
      stride > 1 && plots.length > 0 && `Evaluated up to ${grouped(stride)} steps apart.`,
      this.rows.some(({ curve }) => curve.points.some((point) => point[3])) &&
        "A block stands for many changes.",
      isIncomplete && "There is no room for all.",
      this.shown === this.whole ? "Click to go there, drag to zoom." : "Double-click to see it all.",
    ]
      .filter(Boolean)
      .join(" ");
  }

  /** @param {number} room Its width. @param {number} depth The height that it may have. @returns {Content[]} */
  draw(room, depth) {
    const [labelWidth, laneHeight] = [Math.min(220, room / 3), 26];
    const width = room - labelWidth;
    this.along = new Axis(this.shown[0], this.shown[1], 62, width - 28);
    const isPlot = (/** @type {Curve} */ { labels, points }) => labels.length === 0 && points.length > 0;
    const plots = this.rows.filter(({ curve }) => isPlot(curve)).length;
    const plotHeight = Math.min(
      Math.max((depth - 28 - laneHeight * (this.rows.length - plots)) / plots - 1, 84),
      260,
    );
    const strip = (
      /** @type {string} */ style,
      /** @type {Content[]} */ label,
      /** @type {Content} */ chart,
    ) =>
      html(
        "div",
        { class: `strip ${style}` },
        html("div", { class: "legend", style: `width: ${labelWidth}px` }, ...label),
        chart,
      );
    const strips = this.rows.map(({ curve, band, reading, cursor }, index) => {
      const height = isPlot(curve) ? plotHeight : laneHeight - 1;
      const contents = isPlot(curve)
        ? plotContents(curve, band, this.along, height)
        : laneContents(curve, this.along, height);
      cursor.setAttribute("d", `M0 0V${height}`);
      const chart = svg(
        "svg",
        { class: "chart", width, height, role: "img", "aria-label": curve.name },
        ...contents,
        cursor,
      );
      this.listenTo(chart, height);
      const name = html("div", { class: "title", title: curve.name }, this.titleOf(index));
      return strip(isPlot(curve) ? "plot" : "track", [name, reading], chart);
    });
    return [
      ...strips,
      strip("ruler", [], svg("svg", { class: "chart", width, height: 24 }, ...this.ticks())),
    ];
  }

  /**
   * An object is named only in the first of its lanes.
   * @param {number} index
   */
  titleOf(index) {
    const { name } = this.rows[index].curve;
    const [object] = name.split(" › ");
    const isFurther =
      index > this.timeline.plots.length && this.rows[index - 1].curve.name.split(" › ")[0] === object;
    return (isFurther && name.slice(object.length + 1)) || name;
  }

  ticks() {
    const { low, high } = this.along;
    const [unit, size] = this.timeline.isTimed ? timeUnitFor(high - low) : ["", 1];
    return ticksBetween(low / size, high / size)
      .filter(({ value }) => unit !== "" || Number.isInteger(value))
      .flatMap(({ value, text }) =>
        tickMark(
          this.along.pixelOf(value * size),
          0,
          unit === "" ? `step ${grouped(value)}` : `${text} ${unit}`,
        ),
      );
  }

  /** @param {Element} chart @param {number} height */
  listenTo(chart, height) {
    const pixelOf = (/** @type {Event} */ event) =>
      /** @type {MouseEvent} */ (event).clientX - chart.getBoundingClientRect().x;
    const selection = chart.appendChild(svg("rect", { class: "brush", height }));
    let start = NaN;
    const spanTo = (/** @type {Event} */ event) => [
      Math.min(start, pixelOf(event)),
      Math.max(start, pixelOf(event)),
    ];
    chart.addEventListener("pointerdown", (event) => (start = pixelOf(event)));
    chart.addEventListener("pointermove", (event) => {
      const [left, right] = spanTo(event);
      if (right > left) furnish(selection, { x: left, width: right - left }, []);
    });
    chart.addEventListener("pointerleave", () => {
      start = NaN;
      selection.removeAttribute("width");
    });
    chart.addEventListener("click", (event) => {
      const [left, right] = spanTo(event);
      start = NaN;
      selection.removeAttribute("width");
      if (right - left > 8)
        this.zoomTo([Math.max(this.along.numberAt(left), this.whole[0]), this.along.numberAt(right)]);
      else this.goTo(this.along.numberAt(pixelOf(event)));
    });
    chart.addEventListener("dblclick", () => this.zoomTo(this.whole));
  }

  /** @param {number[]} shown */
  zoomTo(shown) {
    if (shown[1] > shown[0]) this.shown = shown;
    this.viewer.drawer.draw();
  }

  /** @param {number} at */
  goTo(at) {
    const position = this.replay.find(this.replay.last + 1, -1, (step) => this.placeOf(step) <= at);
    this.viewer.play(false);
    this.viewer.goTo(position || 0, this.viewer.tab);
  }

  /** @param {Moment} moment */
  follow({ step }) {
    const at = this.placeOf(step);
    for (const { curve, band, reading, cursor } of this.rows) {
      reading.textContent = readingText(curve, band, at);
      cursor.setAttribute("transform", `translate(${at < this.along.low ? -9 : this.along.pixelOf(at)})`);
    }
  }
}
