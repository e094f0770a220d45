// What the charts over time and over a sweep's inputs have in common.

/** Maps numbers onto pixels. */
class Axis {
  /** @param {number} low @param {number} high @param {number} start @param {number} end */
  constructor(low, high, start, end) {
    // A constant needs some room around it, and so do numbers that only rounding tells apart.
    const room = high - low > 1e-11 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
    this.low = low - room;
    this.high = high + room;
    this.start = start;
    this.end = end;
  }

  /** @param {number[]} numbers @param {number} start @param {number} end */
  static around(numbers, start, end) {
    const low = numbers.reduce((a, b) => Math.min(a, b), Infinity);
    const high = numbers.reduce((a, b) => Math.max(a, b), -Infinity);
    const margin = (high - low) / 20;
    return low <= high ? new Axis(low - margin, high + margin, start, end) : new Axis(0, 1, start, end);
  }

  /** @param {number} number */
  pixelOf(number) {
    const share = (number - this.low) / (this.high - this.low);
    return Math.round(10 * (this.start + share * (this.end - this.start))) / 10;
  }

  /** @param {number} pixel */
  numberAt(pixel) {
    return this.low + ((pixel - this.start) / (this.end - this.start)) * (this.high - this.low);
  }
}

/**
 * Lines across a chart from `left` to `right`, with their numbers on the left.
 * @param {Axis} axis @param {number} left @param {number} right
 */
function gridLines(axis, left, right) {
  const ticks = ticksBetween(axis.low, axis.high);
  const isCrowded = Math.abs(axis.end - axis.start) < 18 * ticks.length;
  return ticks
    .filter((_, index) => !isCrowded || index % 2 === 0)
    .flatMap(({ value, text }) => [
      svg("path", { class: "grid", d: `M${left} ${axis.pixelOf(value)}H${right}` }),
      svg("text", { x: left - 6, y: axis.pixelOf(value) + 4, "text-anchor": "end" }, text),
    ]);
}

/** @param {number} x @param {number} y @param {string} text */
function tickMark(x, y, text) {
  return [
    svg("path", { class: "axis", d: `M${x} ${y}v4` }),
    svg("text", { x, y: y + 16, "text-anchor": "middle" }, text),
  ];
}

/**
 * The number to the place of its uncertainty's second digit.
 * @param {number} x @param {number} u
 */
function roundedLike(x, u) {
  const decimals = 1 - Math.floor(Math.log10(u));
  return u > 0 && decimals >= 0 && decimals <= 12 ? x.toFixed(decimals) : String(Number(x.toPrecision(7)));
}

/** @param {number} x @param {number} u @param {string} unit */
function estimateText(x, u, unit) {
  const text =
    u > 0 ? `${roundedLike(x, u)} ± ${roundedLike(Number(u.toPrecision(2)), u)}` : roundedLike(x, 0);
  return unit === "" ? text : u > 0 ? `(${text}) ${unit}` : `${text} ${unit}`;
}

/**
 * Simulated seconds, in a unit that suits a span of them.
 * @param {number} span @returns {[string, number]}
 */
function timeUnitFor(span) {
  /** @type {[string, number][]} */
  const units = [
    ["d", 86400],
    ["h", 3600],
    ["min", 60],
    ["s", 1],
    ["ms", 1e-3],
  ];
  return units.find(([, seconds]) => span >= (seconds > 1 ? 5 : 1) * seconds) || ["µs", 1e-6];
}

/**
 * The start of a text, if it fits into that many pixels only in part.
 * @param {string} text @param {number} width
 */
function fitted(text, width) {
  const [letters, most] = [[...text], Math.floor(width / 6.6)];
  return letters.length <= most ? text : most < 3 ? "" : `${letters.slice(0, most - 1).join("")}…`;
}

/**
 * Colours that are far apart for neighbouring numbers.
 * @param {number} index
 */
function hueStyle(index) {
  // Red comes last, as it would look like a fault.
  const hues = [215, 35, 150, 280, 185, 60, 315, 95, 245, 20, 125, 350];
  return `--hue: ${hues[index % hues.length]}`;
}
