// Exact positions: reading them as the server and people write them, and writing them back.

import { Fraction } from "./fraction.js";
import { inAscii } from "./typography.js";

/** A position on the circle or the line. `at` is in lowest terms. `side` is 1 or -1 for a point that touches another, else 0.
 * @typedef {{at: Fraction, side: number}} Place */
/** A position on the square, in lowest terms. @typedef {{x: Fraction, y: Fraction}} Point */
/** @typedef {Place | Point} Position */

const MOST_DIGITS = 4000;
const RATIO = String.raw`(\d+)\s*/\s*(\d+)`;
const DECIMAL = String.raw`(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,20}))?(\s*%)?`;
const TEXT = new RegExp(String.raw`^([+-]?)(?:${RATIO}|${DECIMAL})\s*([+-]?)$`);

/** A move that the rules forbid, or text that is no position. */
export class IllegalMove extends Error {
  /** @param {string} message @param {string} why its gist, to follow the position in a caption */
  constructor(message, why = "") {
    super(message);
    this.why = why;
  }
}

/** @param {Fraction} at @returns {Place} */
export function positionAt(at, side = 0) {
  return { at: at.reduced(), side };
}

/** @param {Fraction} x @param {Fraction} y @returns {Point} */
export function pointAt(x, y) {
  return { x: x.reduced(), y: y.reduced() };
}

/** @param {Position} position */
export function formatPosition(position) {
  if ("x" in position) return `${position.x},${position.y}`;
  return `${position.at}${["-", "", "+"][position.side + 1]}`;
}

/** @param {Position} a @param {Position} b */
export function samePosition(a, b) {
  if ("x" in a) return "x" in b && sameTerms(a.x, b.x) && sameTerms(a.y, b.y);
  return "at" in b && a.side === b.side && sameTerms(a.at, b.at);
}

/** Read a number as the server writes it, in lowest terms. @param {string} text */
export function readFraction(text) {
  const [top, bottom = "1"] = text.split("/");
  return new Fraction(BigInt(top), BigInt(bottom));
}

/** Read the server's own text, in any arena. @param {string} text @returns {Position} */
export function readPosition(text) {
  const [x, y] = text.replace(/[+-]$/, "").split(",").map(readFraction);
  return y ? { x, y } : { at: x, side: sideOf(text.slice(-1)) };
}

/** Read `1/4`, `0.25`, `2.5e-1`, `25%` or `1/4+`, just as the server would. @param {string} text */
export function parsePosition(text) {
  const match = TEXT.exec(inAscii(text).trim());
  if (!match) throw unreadable(text, "write a number like 1/4, 0.25 or 25%");
  const [, sign, over, bottom = "1", whole, places = "", exponent = "0", percent, side] = match;
  const top = over ?? whole + places;
  const shift = Number(exponent) - places.length - (percent ? 2 : 0);
  if (Math.max(top.length, bottom.length, Math.abs(shift)) > MOST_DIGITS) {
    throw unreadable(text, `it would take more than ${MOST_DIGITS} digits`);
  }
  if (BigInt(bottom) === 0n) throw unreadable(text, "it divides by zero");
  const at = new Fraction(BigInt(top), BigInt(bottom)).shifted(shift);
  return positionAt(at.times(sign === "-" ? -1 : 1), sideOf(side));
}

/**
 * Read a line of positions, in which a comma may be a decimal mark or a separator.
 * @param {string} line @param {number} most how many there is room for
 */
export function parsePositions(line, most) {
  const joined = inAscii(line)
    .replace(/\s*\/\s*/g, "/")
    .replace(/\s+(%|[+-](?![\d.]))/g, "$1");
  return joined.split(/,?[\s;]+/).flatMap((word) => {
    if (word === "0,1" && most > 1) {
      throw new IllegalMove("“0,1” could be one point or two: write 0.1, or 0 1.");
    }
    const words = /^\d+,\d+%?[+-]?$/.test(word) ? [word.replace(",", ".")] : word.split(",");
    return words.filter(Boolean).map(parsePosition);
  });
}

/**
 * Read a line of points on the square, like `1/4,1/2` or `(0.1, 0.2) (0.3, 0.4)`. Numbers pair up in
 * their order. In `0,25 0,5` the commas are decimal marks, since as points those would be outside.
 * @param {string} line @param {number} most how many there is room for
 */
export function parsePoints(line, most) {
  const joined = inAscii(line)
    .replace(/\s*\/\s*/g, "/")
    .replace(/\s+%/g, "%");
  const words = joined.match(/[^\s;()[\]]+/g)?.map((word) => word.replace(/,$/, "")) ?? [];
  const areCorners = most > 1 && words.every((word) => /^[01],[01]$/.test(word));
  const hasMarks =
    words.length > 1 && !areCorners && words.every((word) => /^\d+(,\d+)?%?$/.test(word));
  const numbers = words.flatMap((word) => (hasMarks ? word.replace(",", ".") : word.split(",")));
  const places = numbers.filter(Boolean).map(parsePosition);
  if (places.length % 2) throw unreadable(line.trim(), "write its x and y like 0.25, 0.5");
  if (places.some(({ side }) => side)) throw unreadable(line.trim(), "a coordinate has no side");
  return places.flatMap(({ at }, index) => (index % 2 ? pointAt(places[index - 1].at, at) : []));
}

/** @param {Fraction} a @param {Fraction} b */
function sameTerms(a, b) {
  return a.top === b.top && a.bottom === b.bottom;
}

/** @param {string} mark */
function sideOf(mark) {
  return Number(mark === "+") - Number(mark === "-");
}

/** @param {string} text @param {string} why */
function unreadable(text, why) {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return new IllegalMove(`“${shown}” is not a position: ${why}.`);
}
