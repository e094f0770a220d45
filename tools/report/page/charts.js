// The results of a run: values, budgets and distributions.

/** @param {Bar[]} bars @param {string} description */
function barChart(bars, description) {
  const widest = Math.max(1, ...bars.map((bar) => Math.abs(bar.share)));
  const rows = bars.flatMap(({ label, share, detail }) => {
    const title = detail ? `${label}: ${detail}` : label;
    const bar = html("div", {
      class: share < 0 ? "negative" : "",
      style: `width: ${(100 * Math.abs(share)) / widest}%`,
    });
    return [
      html("span", { class: "label", title }, label),
      html("div", { class: "track", title }, bar),
      html("span", { class: "figure" }, `${(100 * share).toFixed(Math.abs(share) < 0.0995 ? 1 : 0)} %`),
    ];
  });
  return html("div", { class: "bars", role: "group", "aria-label": description }, ...rows);
}

/**
 * Round numbers between two bounds, with just the digits that tell them apart.
 * @param {number} low @param {number} high
 */
function ticksBetween(low, high) {
  const power = Math.floor(Math.log10((high - low) / 5));
  const step =
    [1, 2, 5, 10].map((digit) => digit * 10 ** power).find((each) => (high - low) / each <= 5.5) ||
    high - low;
  const first = Math.ceil(low / step);
  const values = Array.from(
    { length: Math.min(Math.floor(high / step) - first + 1, 6) },
    (_, index) => (first + index) * step,
  );
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const isPlain = decimals < 8 && step < 1e7;
  return values.map((value) => ({
    value,
    text: isPlain ? value.toFixed(decimals) : Number(value.toPrecision(12)).toExponential(),
  }));
}

/**
 * The density of the samples, under the normal curve of the first-order result.
 * @param {Histogram} histogram @param {FirstOrder | undefined} firstOrder
 */
function histogramChart({ low, high, counts, samples, interval, unit }, firstOrder) {
  const [left, width, floor] = [24, 300, 104];
  const binWidth = (high - low) / counts.length;
  const xOf = (/** @type {number} */ value) =>
    left + width * Math.min(Math.max((value - low) / (high - low), 0), 1);
  const curve = Array.from({ length: firstOrder && firstOrder.u > 0 ? width / 2 + 1 : 0 }, (_, index) => {
    const { x, u } = /** @type {FirstOrder} */ (firstOrder);
    const z = (low + ((high - low) * 2 * index) / width - x) / u;
    return (samples * binWidth * Math.exp((-z * z) / 2)) / (u * Math.sqrt(2 * Math.PI));
  });
  const tallestBin = Math.max(...counts);
  const top = Math.min(Math.max(tallestBin, ...curve), 3 * tallestBin);
  const heightOf = (/** @type {number} */ count) => ((floor - 6) * count) / top;
  const bins = counts.map((count, index) =>
    svg("rect", {
      class: "bin",
      x: xOf(low + index * binWidth),
      y: floor - heightOf(count),
      width: width / counts.length - 0.5,
      height: heightOf(count),
    }),
  );
  // A first-order result without uncertainty is a single line.
  const spike = firstOrder ? `${xOf(firstOrder.x)},0 ${xOf(firstOrder.x)},${floor}` : "";
  const points =
    curve.map((count, index) => `${left + 2 * index},${floor - heightOf(count)}`).join(" ") || spike;
  const ticks = ticksBetween(low, high).flatMap(({ value, text }) => [
    svg("path", { class: "axis", d: `M${xOf(value)} ${floor}v4` }),
    svg("text", { x: xOf(value), y: floor + 16, "text-anchor": "middle" }, text),
  ]);
  return svg(
    "svg",
    {
      class: "histogram",
      viewBox: `0 0 ${width + 2 * left} ${floor + 22}`,
      role: "img",
      "aria-label": "Histogram of the samples",
    },
    svg("rect", {
      class: "interval",
      x: xOf(interval[0]),
      y: 0,
      width: xOf(interval[1]) - xOf(interval[0]),
      height: floor,
    }),
    ...bins,
    points !== "" && svg("polyline", { class: "curve", points }),
    svg("path", { class: "axis", d: `M${left} ${floor}h${width}` }),
    ...ticks,
    svg("text", { x: left + width, y: 12, "text-anchor": "end" }, unit),
  );
}

/** @param {Result} result */
function resultView({ name, text, interval, budget, frequencies, histogram, firstOrder }) {
  const verdicts = { holds: "agrees", fails: "disagrees", undecided: "needs more samples" };
  return html(
    "div",
    { class: "result" },
    html("h3", {}, html("span", {}, name), html("span", { class: "value" }, text)),
    histogram && histogramChart(histogram, firstOrder),
    interval && remark(interval),
    firstOrder &&
      remark(
        `First order: ${firstOrder.text} `,
        html("span", { class: `badge ${firstOrder.verdict}` }, verdicts[firstOrder.verdict]),
      ),
    frequencies && barChart(frequencies, "Frequencies"),
    budget && barChart(budget, "Uncertainty budget"),
  );
}

/** @param {Viewer} viewer @returns {Content[]} */
function resultsPanel(viewer) {
  const { replay, catalog } = viewer;
  const { run, results } = viewer.report;
  if (!run || !replay) return [];
  const endings = (results && results.endings) || [];
  const { outputs, watches } = results || { outputs: [], watches: [] };
  const caption = results && results.caption && remark(results.caption);
  const unprinted = run.unprinted > 0 && remark(`${counted(run.unprinted, "more byte")} left out.`);
  return [
    section("Inputs", [run.inputs.length > 0 && definitions(run.inputs)]),
    section(
      "Final states",
      endings.length > 0
        ? [barChart(endings, "Final states")]
        : statesView(viewer, new Moment(replay, catalog, replay.last)),
    ),
    section("Watches", [watches.length > 0 && caption, ...watches.map(resultView)]),
    section("Outputs", [
      watches.length === 0 && caption,
      ...outputs.map(resultView),
      results && results.unlisted > 0 && remark(`${counted(results.unlisted, "more value")} left out.`),
      outputs.length === 0 && run.transitions === 0 && remark("There are none."),
    ]),
    section("Printed", [run.printed && html("pre", {}, run.printed), unprinted]),
  ];
}
