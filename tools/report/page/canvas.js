// Shows one diagram, which can be moved and zoomed, and marks things on it.

/**
 * @typedef {{x: number, y: number}} Spot
 * @typedef {Spot & {width: number, height: number}} Box
 */

const labelLeading = 13;

/** @param {string} line */
function clipped(line) {
  const longest = 36;
  return [...line].length > longest ? `${[...line].slice(0, longest - 1).join("")}…` : line;
}

/** @param {Box} a @param {Box} b */
function overlap(a, b) {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return width > 0 && height > 0 ? width * height : 0;
}

/**
 * Small boxes along a line, by which labels keep off it.
 * @param {Spot[]} points @returns {Box[]}
 */
function boxesAt(points) {
  return points.map(({ x, y }) => ({ x: x - 3, y: y - 3, width: 6, height: 6 }));
}

/** @param {SVGGeometryElement} line */
function pointsOn(line) {
  const length = line.getTotalLength();
  const count = Math.min(Math.ceil(length / 8), 60);
  return Array.from({ length: count }, (_, index) => line.getPointAtLength((length * (index + 0.5)) / count));
}

/**
 * Where the line from a token to its label ends.
 * @param {Spot} spot @param {Box} box
 */
function leaderEnd(spot, box) {
  const within = (/** @type {number} */ at, /** @type {number} */ start, /** @type {number} */ length) =>
    Math.min(Math.max(at, start + 4), start + length - 4);
  return { x: within(spot.x, box.x, box.width), y: within(spot.y, box.y, box.height) };
}

/** @param {Spot} spot @param {Box} box */
function leaderBoxes(spot, box) {
  const end = leaderEnd(spot, box);
  const count = Math.floor(Math.hypot(end.x - spot.x, end.y - spot.y) / 8);
  const shares = Array.from({ length: count }, (_, index) => (index + 1) / count);
  return boxesAt(
    shares.map((share) => ({ x: spot.x + share * (end.x - spot.x), y: spot.y + share * (end.y - spot.y) })),
  );
}

/**
 * A place near `spot` for a label, which hides as little as it can.
 * @param {Spot} spot @param {number} width @param {number} height @param {Box[]} obstacles @param {Box} bounds
 */
function freePlace(spot, width, height, obstacles, bounds) {
  const surroundings = {
    x: spot.x - width - 50,
    y: spot.y - height - 90,
    width: 2 * width + 100,
    height: 2 * height + 180,
  };
  const near = obstacles.filter((obstacle) => overlap(obstacle, surroundings) > 0);
  const clear = [9, 20, 32, 44, 60, 80].flatMap((gap) => [-gap - height / 2, gap + height / 2]);
  let best = { cost: Infinity, box: { ...spot, width, height } };
  for (const rise of [0, -10, 10, ...clear]) {
    for (const shift of [9, -width - 9, -width / 2, -width / 5, -width * 0.8, 36, -width - 36]) {
      const box = { x: spot.x + shift, y: spot.y + rise - height / 2, width, height };
      const distance = Math.hypot(
        Math.max(shift, -shift - width, 0),
        Math.max(Math.abs(rise) - height / 2, 0),
      );
      const outside = width * height - overlap(box, bounds);
      const cost = near.reduce((sum, obstacle) => sum + overlap(box, obstacle), 4 * distance + 3 * outside);
      if (cost < best.cost) best = { cost, box };
    }
  }
  return best.box;
}

class Canvas {
  /** @param {HTMLElement} viewport @param {(key: number) => void} onSelect @param {(key: number) => void} onOpen */
  constructor(viewport, onSelect, onOpen) {
    this.viewport = viewport;
    /** @type {Diagram | undefined} */
    this.diagram = undefined;
    this.picture = /** @type {SVGSVGElement} */ (svg("svg"));
    this.overlay = svg("g");
    /** @type {Map<number, SVGGElement>} */
    this.groups = new Map();
    /** @type {Box[]} */
    this.solids = [];
    /** @type {Box[]} */
    this.obstacles = [];
    /** @type {Set<number>} The output parameters on the frame's lower border. Their values go below it. */
    this.outlets = new Set();
    /** @type {[Element, string[]][]} */
    this.marks = [];
    /** @type {Map<Diagram, number>} The scales that the reader chose. */
    this.scales = new Map();
    this.scale = 1;
    this.ruler = document.createElement("canvas").getContext("2d");
    if (this.ruler) this.ruler.font = '11px Helvetica, Arial, "Liberation Sans", sans-serif';
    this.listen(onSelect, onOpen);
  }

  /** @param {(key: number) => void} onSelect @param {(key: number) => void} onOpen */
  listen(onSelect, onOpen) {
    const keyAt = (/** @type {Event} */ event) => {
      const group = event.target instanceof Element && event.target.closest(".node, .edge");
      return group ? Number(group.getAttribute("data-key")) : 0;
    };
    const rowAt = (/** @type {Event} */ event) => {
      const row = event.target instanceof Element && event.target.closest("[data-opens]");
      return row ? Number(row.getAttribute("data-opens")) : 0;
    };
    let dragged = 0;
    this.viewport.addEventListener("pointerdown", () => (dragged = 0));
    this.viewport.addEventListener("pointermove", (event) => {
      if (event.buttons !== 1 || event.pointerType !== "mouse") return;
      dragged += Math.hypot(event.movementX, event.movementY);
      this.viewport.scrollBy(-event.movementX, -event.movementY);
    });
    this.viewport.addEventListener("click", (event) => dragged < 5 && onSelect(keyAt(event)));
    this.viewport.addEventListener("dblclick", (event) => onOpen(rowAt(event) || keyAt(event)));
    this.viewport.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomTo(this.scale * Math.exp(-event.deltaY / 400), event);
    });
  }

  /** @param {Diagram} diagram */
  show(diagram) {
    if (diagram === this.diagram) return;
    this.diagram = diagram;
    // This is the one piece of markup in the data, and fumlvm has escaped the names in it.
    this.viewport.innerHTML = diagram.svg;
    this.picture = /** @type {SVGSVGElement} */ (this.viewport.firstElementChild);
    this.groups = new Map(
      [...this.picture.querySelectorAll("g")].map((group) => [Number(group.dataset.key), group]),
    );
    /** @type {NodeListOf<SVGGraphicsElement>} */
    const solids = this.picture.querySelectorAll(".node:not(.structured, .composite) > .body, text");
    this.solids = [...solids].map((solid) => solid.getBBox());
    /** @type {NodeListOf<SVGGeometryElement>} */
    const lines = this.picture.querySelectorAll(".line");
    const mostLinesAvoided = 300;
    if (lines.length <= mostLinesAvoided)
      lines.forEach((line) => this.solids.push(...boxesAt(pointsOn(line))));
    this.makeRoomForOutputs(diagram);
    for (const line of lines) line.after(svg("path", { class: "reach", d: line.getAttribute("d") || "" }));
    this.overlay = this.picture.appendChild(svg("g", { class: "overlay" }));
    this.refit();
    this.viewport.scrollTo((this.viewport.scrollWidth - this.viewport.clientWidth) / 2, 0);
  }

  /** @param {Diagram} diagram */
  makeRoomForOutputs(diagram) {
    const bounds = this.picture.viewBox.baseVal;
    const isAtBottom = (/** @type {number} */ key) => {
      const box = this.groups.get(key)?.getBBox();
      return box && box.y + box.height > bounds.y + bounds.height - 30;
    };
    const outlets = diagram.parts.filter(
      ([key, metaclass]) => metaclass === "ActivityParameterNode" && isAtBottom(key),
    );
    this.outlets = new Set(diagram.isCounted ? outlets.map(([key]) => key) : []);
    const side = this.outlets.size > 3 ? 45 : 0;
    bounds.x -= side;
    bounds.width += 2 * side;
    bounds.height += this.outlets.size > 0 ? 60 : 0;
  }

  /** Suits the scale to the room that there is, unless the reader has chosen one. */
  refit() {
    const smallestLegible = 0.8;
    if (this.diagram)
      this.resize(this.scales.get(this.diagram) || Math.max(this.fittingScale(), smallestLegible));
  }

  fittingScale() {
    const { width, height } = this.picture.viewBox.baseVal;
    return Math.min(
      (this.viewport.clientWidth - 58) / width,
      (this.viewport.clientHeight - 26) / height,
      1.3,
    );
  }

  /** @param {number} scale */
  resize(scale) {
    const { width, height } = this.picture.viewBox.baseVal;
    this.scale = Math.min(Math.max(scale, 0.02), 4);
    furnish(this.picture, { width: width * this.scale, height: height * this.scale }, []);
  }

  /** @param {number} scale @param {Spot} [fixed] The point of the window that stays where it is. */
  zoomTo(scale, fixed) {
    if (!this.diagram) return;
    const view = this.viewport.getBoundingClientRect();
    const { x, y } = fixed || { x: view.x + view.width / 2, y: view.y + view.height / 2 };
    const before = this.picture.getBoundingClientRect();
    this.resize(scale);
    this.scales.set(this.diagram, this.scale);
    const after = this.picture.getBoundingClientRect();
    const growth = after.width / before.width;
    this.viewport.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  }

  /**
   * Brings a part into view, or its corner if it is too large.
   * @param {number} key
   */
  reveal(key) {
    const group = this.groups.get(key);
    if (!group) return;
    const box = group.getBoundingClientRect();
    const view = this.viewport.getBoundingClientRect();
    /** @type {(start: number, length: number, room: number) => number} */
    const shift = (start, length, room) => {
      const margin = room / 7;
      if (start >= margin && start + length <= room - margin) return 0;
      return length > room - 2 * margin ? start - margin : start + (length - room) / 2;
    };
    this.viewport.scrollBy(
      shift(box.x - view.x, box.width, view.width),
      shift(box.y - view.y, box.height, view.height),
    );
  }

  clear() {
    this.marks.forEach(([group, styles]) => group.classList.remove(...styles));
    this.marks = [];
    this.obstacles = [...this.solids];
    this.overlay.replaceChildren();
  }

  /** @param {number} key @param {string[]} styles */
  mark(key, ...styles) {
    const group = this.groups.get(key);
    if (!group) return;
    group.classList.add(...styles);
    this.marks.push([group, styles]);
  }

  /**
   * A point of a part: that far along an edge, in the middle of a pin, or else at its top right corner.
   * @param {number} key @param {number} along @returns {Spot | undefined}
   */
  spotOn(key, along) {
    const group = this.groups.get(key);
    const outline = group && group.firstElementChild;
    if (!group || !(outline instanceof SVGGeometryElement)) return undefined;
    if (group.classList.contains("edge")) {
      const { x, y } = outline.getPointAtLength(outline.getTotalLength() * along);
      return { x, y };
    }
    const { x, y, width, height } = outline.getBBox();
    if (this.outlets.has(key) && along > 0.5) return { x: x + width / 2, y: y + height };
    return group.classList.contains("pin") ? { x: x + width / 2, y: y + height / 2 } : { x: x + width, y };
  }

  /** @param {{key: number, lines: string[], style: string}[]} tokens The first get the best places for their values. */
  addTokens(tokens) {
    const placed = tokens.flatMap((token) => {
      const spot = this.spotOn(token.key, 0.6);
      return spot ? [{ ...token, spot }] : [];
    });
    placed.forEach(({ spot }) =>
      this.obstacles.push({ x: spot.x - 8, y: spot.y - 8, width: 16, height: 16 }),
    );
    const row = this.rowBelow(placed.filter(({ key, lines }) => this.outlets.has(key) && lines.length > 0));
    for (const { key, lines, style, spot } of placed) {
      const dot = svg("circle", { cx: spot.x, cy: spot.y, r: 5.5 });
      const label = lines.length > 0 ? this.label(spot, lines, row.get(key)) : [];
      this.overlay.prepend(svg("g", { class: `token ${style}`, "data-place": key }, ...label, dot));
    }
  }

  /**
   * Boxes for the values of outputs, side by side and in the order of their nodes. None if they do not fit.
   * @param {{key: number, lines: string[], spot: Spot}[]} tokens @returns {Map<number, Box>}
   */
  rowBelow(tokens) {
    const [gap, bounds] = [5, this.picture.viewBox.baseVal];
    const sorted = [...tokens].sort((a, b) => a.spot.x - b.spot.x);
    const boxes = sorted.map(({ lines, spot }) => {
      const size = this.sizeOf(lines);
      return { x: spot.x - size.width / 2, y: spot.y + 16, ...size };
    });
    boxes.reduce((left, box) => (box.x = Math.max(box.x, left)) + box.width + gap, bounds.x);
    boxes.reduceRight(
      (right, box) => (box.x = Math.min(box.x, right - box.width)) - gap,
      bounds.x + bounds.width,
    );
    return new Map(
      boxes.some(({ x }) => x < bounds.x) ? [] : sorted.map(({ key }, index) => [key, boxes[index]]),
    );
  }

  /** @param {string[]} lines */
  sizeOf(lines) {
    const widths = lines
      .map(clipped)
      .map((line) => (this.ruler ? this.ruler.measureText(line).width : 6 * line.length));
    return { width: Math.max(...widths) + 12, height: lines.length * labelLeading + 4 };
  }

  /** @param {Spot} spot @param {string[]} lines @param {Box} [given] Without it, a free place is looked for. */
  label(spot, lines, given) {
    const { width, height } = this.sizeOf(lines);
    const box = given || freePlace(spot, width, height, this.obstacles, this.picture.viewBox.baseVal);
    // Another value is worse to hide than a name is.
    const claimed = { x: box.x - 2, y: box.y - 2, width: box.width + 4, height: box.height + 4 };
    this.obstacles.push(claimed, claimed, claimed, ...leaderBoxes(spot, box));
    const end = leaderEnd(spot, box);
    return [
      svg("line", { x1: spot.x, y1: spot.y, x2: end.x, y2: end.y }),
      svg("rect", { ...box, rx: 5 }),
      ...lines.map((line, row) =>
        svg("text", { x: box.x + box.width / 2, y: box.y + 12.5 + row * labelLeading }, clipped(line)),
      ),
    ];
  }

  /** @param {number} key */
  markSelected(key) {
    const group = this.groups.get(key);
    const outline = group && !group.classList.contains("edge") && group.firstElementChild;
    this.mark(key, "selected");
    if (!(outline instanceof SVGGeometryElement)) return;
    const { x, y, width, height } = outline.getBBox();
    this.overlay.prepend(
      svg("rect", { class: "ring", x: x - 5, y: y - 5, width: width + 10, height: height + 10, rx: 12 }),
    );
  }

  /** @param {number} key @param {string} severity */
  addFlag(key, severity) {
    const spot = this.spotOn(key, 0.3);
    const group = this.groups.get(key);
    if (!spot || !group) return;
    const outline = /** @type {SVGGeometryElement} */ (group.firstElementChild);
    // The names of pins, and tokens, are on the right.
    const x = group.classList.contains("edge")
      ? spot.x
      : outline.getBBox().x - (group.classList.contains("pin") ? 9 : 0);
    this.obstacles.push({ x: x - 8, y: spot.y - 8, width: 16, height: 16 });
    const sign = svg("text", { x, y: spot.y + 4 }, severity === "note" ? "i" : "!");
    this.overlay.append(
      svg("g", { class: `flag ${severity}` }, svg("circle", { cx: x, cy: spot.y, r: 7 }), sign),
    );
  }

  /** @param {number} key @param {number} count */
  addCount(key, count) {
    const spot = this.spotOn(key, 0.25);
    const style = `count ${count > 0 ? "passed" : "failed"}`;
    if (!spot) return;
    const text = `${grouped(count)}×`;
    const usual = { x: spot.x + 6, y: spot.y - 8, width: 6.5 * text.length, height: 12 };
    // Guards and other labels crowd around an edge.
    const isHidden = this.obstacles.some((obstacle) => overlap(obstacle, usual) > 0);
    const box =
      isHidden || this.groups.get(key)?.matches(".transition, .row")
        ? freePlace(spot, usual.width, usual.height, this.obstacles, this.picture.viewBox.baseVal)
        : usual;
    this.obstacles.push(box);
    this.overlay.append(svg("text", { class: style, x: box.x, y: box.y + 10 }, text));
  }
}
