// The results of a sweep: a chart of each over one of the inputs, and their table.

/** @typedef {{row: SweepRow, at: number, x: number, low: number, high: number, text: string}} Mark */

/** One input of a sweep as an axis: of numbers if all its cells are in one unit, or else of its different texts. */
class SweepInput {
  /** @param {string} heading @param {string[]} cells */
  constructor(heading, cells) {
    const number =
      /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?:\(\d+\)|\s*(?:±|\+\/-)\s*[\d.]+(?:e[-+]?\d+)?%?)?\s*([^\d\s.,(*/^+-][^\s]*)?$/i;
    const readings = cells.map((cell) => number.exec(cell));
    const units = new Set(readings.map((reading) => (reading ? reading[2] || "" : undefined)));
    const [unit] = units;
    this.name = heading;
    this.cells = cells;
    this.texts = [...new Set(cells)];
    this.isNumeric = units.size === 1 && unit !== undefined;
    this.heading = this.isNumeric && unit ? `${heading} [${unit}]` : heading;
    const positions = new Map(this.texts.map((text, index) => [text, index]));
    const numbers = cells.map((cell, row) =>
      this.isNumeric ? Number(readings[row]?.[1]) : positions.get(cell) || 0,
    );
    const sorted = [...new Set(numbers)].sort((a, b) => a - b);
    const factor = sorted[1] / sorted[0];
    /** A range with `times` is spread evenly. */
    this.isLogarithmic =
      this.isNumeric &&
      sorted.length > 3 &&
      sorted[0] > 0 &&
      sorted[sorted.length - 1] >= 100 * sorted[0] &&
      sorted.slice(1).every((each, index) => Math.abs(each / sorted[index] / factor - 1) < 1e-6);
    this.places = this.isLogarithmic ? numbers.map(Math.log10) : numbers;
  }

  /** @param {Axis} axis @param {number} y */
  ticks(axis, y) {
    if (this.isNumeric)
      return ticksBetween(axis.low, axis.high)
        .filter(({ value }) => !this.isLogarithmic || Number.isInteger(value))
        .flatMap(({ value, text }) =>
          tickMark(axis.pixelOf(value), y, this.isLogarithmic ? String(Number(`1e${value}`)) : text),
        );
    const every = Math.ceil(this.texts.length / 8);
    const room = (every * (axis.end - axis.start)) / this.texts.length;
    return this.texts.flatMap((text, index) =>
      index % every ? [] : tickMark(axis.pixelOf(index), y, fitted(text, room)),
    );
  }
}

class SweepView {
  /** @param {Viewer} viewer @param {Sweep} sweep */
  constructor(viewer, sweep) {
    this.viewer = viewer;
    this.sweep = sweep;
    const cellsOf = (/** @type {number} */ column) => sweep.rows.map(([, cells]) => cells[column] || "");
    this.varied = sweep.inputs
      .map((heading, column) => new SweepInput(heading, cellsOf(column)))
      .filter((input) => input.texts.length > 1);
    this.inputs = [
      ...this.varied,
      new SweepInput(
        "row",
        sweep.rows.map(([number]) => String(number)),
      ),
    ];
    const merit = (/** @type {SweepInput} */ input) =>
      (input.isNumeric ? sweep.rows.length : 0) + input.texts.length;
    this.input = [...this.varied].sort((a, b) => merit(b) - merit(a))[0] || this.inputs[0];
  }

  get legend() {
    const { rows, done, columns } = this.sweep;
    const has = (/** @type {string} */ prefix) => columns.some(({ name }) => name.startsWith(prefix));
    return [
      has("low(") ? "Bars are coverage intervals." : has("u(") && "Bars are ± one standard uncertainty.",
      rows.some(([, , , problem]) => problem) && "A cross is a row that failed.",
      rows.length < done && `Only ${grouped(rows.length)} of ${counted(done, "row")} fit.`,
    ]
      .filter(Boolean)
      .join(" ");
  }

  /** The rows in which the other inputs are the same, if that gives a few lines; otherwise none. */
  families() {
    const others = this.varied.filter((input) => input !== this.input);
    /** @type {Map<string, number[]>} */
    const families = new Map();
    this.sweep.rows.forEach((_, row) => {
      const name = others.map((input) => `${input.name} = ${input.cells[row]}`).join(", ");
      families
        .set(name, families.get(name) || [])
        .get(name)
        ?.push(row);
    });
    return families.size <= 12 && families.size < this.sweep.rows.length ? [...families] : [];
  }

  /** @returns {Content[]} */
  draw() {
    const { columns, rows } = this.sweep;
    const menu = html(
      "select",
      { id: "abscissa" },
      ...this.inputs.map((input, index) =>
        html("option", { value: index, ...(input === this.input ? { selected: "" } : {}) }, input.heading),
      ),
    );
    menu.addEventListener("change", () => {
      this.input = this.inputs[/** @type {HTMLSelectElement} */ (menu).selectedIndex];
      this.viewer.drawer.draw();
      byId("abscissa").focus();
    });
    const families = this.families();
    const keys = families.map(
      ([name], index) => name && html("span", { class: "key", style: hueStyle(index) }, name),
    );
    const isCompanion = (/** @type {string} */ name) =>
      columns.some((other) => ["u", "low", "high"].some((prefix) => name === `${prefix}(${other.name})`));
    const charts = columns.map(
      ({ name }, column) =>
        !isCompanion(name) &&
        rows.some(([, , results]) => typeof results[column] === "number") &&
        this.chart(column, families),
    );
    return [
      html("div", { class: "bar keys" }, html("label", {}, "Along ", menu), ...keys),
      html(
        "div",
        { class: "figures" },
        ...(charts.some(Boolean) ? charts : [remark("No result is a number. See the rows.")]),
      ),
    ];
  }

  /** @param {number} column @returns {(Mark | undefined)[]} */
  marksOf(column) {
    const { columns, rows } = this.sweep;
    const { name, unit } = columns[column];
    const companions = ["u", "low", "high"].map((prefix) =>
      columns.findIndex((other) => other.name === `${prefix}(${name})`),
    );
    return rows.map((row, index) => {
      const x = row[2][column];
      if (typeof x !== "number") return undefined;
      const [stated, low, high] = companions.map((each) =>
        typeof row[2][each] === "number" ? Number(row[2][each]) : undefined,
      );
      const u = stated || 0;
      return {
        row,
        at: this.input.places[index],
        x,
        low: low ?? x - u,
        high: high ?? x + u,
        text: estimateText(x, u, unit),
      };
    });
  }

  /** @param {SweepRow} row @param {string} result */
  tooltip([number, cells], result) {
    const inputs = this.sweep.inputs.map((heading, each) => `${heading} = ${cells[each]}`);
    return svg("title", {}, [`Row ${number}: ${result}`, ...inputs].join("\n"));
  }

  /** @param {(Mark | undefined)[]} marks @param {Axis} along @param {Axis} axis @param {boolean} isJoined */
  familyContents(marks, along, axis, isJoined) {
    // A row without a result breaks the line.
    const line = marks.map((mark, index) =>
      mark ? `${marks[index - 1] ? "L" : "M"}${along.pixelOf(mark.at)} ${axis.pixelOf(mark.x)}` : "",
    );
    const present = marks.flatMap((mark) => (mark ? [mark] : []));
    const bars = present.map(
      ({ at, low, high }) => `M${along.pixelOf(at)} ${axis.pixelOf(low)}V${axis.pixelOf(high)}`,
    );
    const r = this.sweep.rows.length > 150 ? 1.3 : 3;
    return [
      svg("path", { class: "spread", d: bars.join("") }),
      isJoined && svg("path", { class: "link", d: line.join("") }),
      ...present.map(({ row, at, x, text }) =>
        svg("circle", { cx: along.pixelOf(at), cy: axis.pixelOf(x), r }, this.tooltip(row, text)),
      ),
    ];
  }

  /** @param {number} column @param {[string, number[]][]} families */
  chart(column, families) {
    const [width, floor, left] = [440, 216, 66];
    const { name, unit } = this.sweep.columns[column];
    const { input } = this;
    const marks = this.marksOf(column);
    const along = Axis.around(
      input.isNumeric ? input.places : [-0.4, input.texts.length - 0.6],
      left,
      width - 12,
    );
    const axis = Axis.around(
      marks.flatMap((mark) => (mark ? [mark.low, mark.x, mark.high] : [])),
      floor,
      8,
    );
    const groups = families.length > 0 ? families.map(([, rows]) => rows) : [marks.map((_, row) => row)];
    const series = groups.map((rows, hue) => {
      const own = [...rows].sort((a, b) => input.places[a] - input.places[b]).map((row) => marks[row]);
      const contents = this.familyContents(own, along, axis, families.length > 0 && input.isNumeric);
      return svg("g", { class: "family", style: hueStyle(hue) }, ...contents);
    });
    const failures = this.sweep.rows.map(
      (row, index) =>
        row[3] &&
        svg(
          "path",
          { class: "cross", d: `M${along.pixelOf(input.places[index]) - 3} ${floor - 8}l6 6m0-6l-6 6` },
          this.tooltip(row, row[3]),
        ),
    );
    return html(
      "figure",
      {},
      html("figcaption", {}, unit ? `${name} [${unit}]` : name),
      svg(
        "svg",
        {
          class: "chart",
          viewBox: `0 0 ${width} ${floor + 40}`,
          role: "img",
          "aria-label": `${name} along ${input.heading}`,
        },
        ...gridLines(axis, left, along.end),
        svg("path", { class: "axis", d: `M${left} ${floor}H${along.end}` }),
        ...input.ticks(along, floor),
        svg(
          "text",
          { x: (left + along.end) / 2, y: floor + 34, "text-anchor": "middle" },
          fitted(input.heading, 360),
        ),
        ...series,
        ...failures,
      ),
    );
  }
}

class RowsView {
  /** @param {Sweep} sweep */
  constructor(sweep) {
    this.sweep = sweep;
    this.rows = sweep.rows.slice(0, 1000);
    this.legend =
      this.rows.length < sweep.done
        ? `Only ${grouped(this.rows.length)} of ${counted(sweep.done, "row")} fit.`
        : "";
  }

  /** @returns {Content[]} */
  draw() {
    const { inputs, columns } = this.sweep;
    const line = (/** @type {string} */ tag, /** @type {string[]} */ cells, style = "") =>
      html("tr", { class: style }, ...cells.map((cell) => html(tag, {}, cell)));
    const textOf = (/** @type {number | string | null} */ result) =>
      typeof result === "number" && !Number.isInteger(result) ? roundedLike(result, 0) : String(result ?? "");
    const headings = [
      "row",
      ...inputs,
      ...columns.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name)),
      "",
    ];
    const lines = this.rows.map(([number, cells, results, problem]) =>
      line(
        "td",
        [
          String(number),
          ...inputs.map((_, each) => cells[each]),
          ...columns.map((_, each) => textOf(results[each])),
          problem,
        ],
        problem && "failed",
      ),
    );
    return [html("table", {}, line("th", headings), ...lines)];
  }
}
