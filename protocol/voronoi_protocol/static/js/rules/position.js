// Parses and formats exact positions, as the server writes them and as people type them.

import { Fraction } from "./fraction.js";
import { inAscii } from "./typography.js";

/**
 * A position on the circle or the line. `at` is in lowest terms. `side` is 1 or -1 for a point that
 * touches another, and otherwise 0.
 * @typedef {{at: Fraction, side: number}} CurvePosition
 */
/** A position on the square, in lowest terms. @typedef {{x: Fraction, y: Fraction}} Point */
/** @typedef {CurvePosition | Point} Position */

const MAX_DIGITS = 4000;
const RATIO = String.raw`(\d+)\s*/\s*(\d+)`;
const DECIMAL = String.raw`(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,20}))?(\s*%)?`;
const TEXT = new RegExp(String.raw`^([+-]?)(?:${RATIO}|${DECIMAL})\s*([+-]?)$`);

/** The error for a move that the rules forbid, or for text that is not a position. */
export class IllegalMove extends Error {
  /** @param {string} message @param {string} why a short reason, for the board's caption */
  constructor(message, why = "") {
    super(message);
    this.why = why;
  }
}

/**
 * Return the position `at` on the circle or the line, in lowest terms. A `side` of 1 or -1 puts it
 * just after or just before `at`, at zero distance.
 * @param {Fraction} at @returns {CurvePosition}
 */
export function positionAt(at, side = 0) {
  return { at: at.reduced(), side };
}

/**
 * Return the position (x, y) on the square, in lowest terms.
 * @param {Fraction} x @param {Fraction} y @returns {Point}
 */
export function pointAt(x, y) {
  return { x: x.reduced(), y: y.reduced() };
}

/**
 * Format a position exactly, as the protocol writes it: `1/4`, `1/4+` or `1/4,1/2`.
 * @param {Position} position
 */
export function formatPosition(position) {
  if ("x" in position) return `${position.x},${position.y}`;
  return `${position.at}${["-", "", "+"][position.side + 1]}`;
}

/** @param {Position} a @param {Position} b */
export function samePosition(a, b) {
  if ("x" in a) return "x" in b && sameTerms(a.x, b.x) && sameTerms(a.y, b.y);
  return "at" in b && a.side === b.side && sameTerms(a.at, b.at);
}

/**
 * Read a fraction that the server wrote, such as `1/4`. The text is not validated.
 * @param {string} text
 */
export function readFraction(text) {
  const [numerator, denominator = "1"] = text.split("/");
  return new Fraction(BigInt(numerator), BigInt(denominator));
}

/**
 * Read a position that the server wrote, in any arena. The text is not validated.
 * @param {string} text @returns {Position}
 */
export function readPosition(text) {
  const [x, y] = text.replace(/[+-]$/, "").split(",").map(readFraction);
  return y ? { x, y } : { at: x, side: sideOf(text.slice(-1)) };
}

/**
 * Parse a typed `1/4`, `0.25`, `2.5e-1`, `25%` or `1/4+` as the server would, or throw
 * `IllegalMove`.
 * @param {string} text
 */
export function parsePosition(text) {
  const match = TEXT.exec(inAscii(text).trim());
  if (!match) throw unreadable(text, "write a number like 1/4, 0.25 or 25%");
  const [, sign, over, denominator = "1", whole, places = "", exponent = "0", percent, side] =
    match;
  const numerator = over ?? whole + places;
  const shift = Number(exponent) - places.length - (percent ? 2 : 0);
  if (Math.max(numerator.length, denominator.length, Math.abs(shift)) > MAX_DIGITS) {
    throw unreadable(text, `it would take more than ${MAX_DIGITS} digits`);
  }
  if (BigInt(denominator) === 0n) throw unreadable(text, "it divides by zero");
  const at = new Fraction(BigInt(numerator), BigInt(denominator)).shifted(shift);
  return positionAt(at.times(sign === "-" ? -1 : 1), sideOf(side));
}

/**
 * Parse a typed line of positions on the circle or the line, or throw `IllegalMove`. A comma may be
 * a decimal mark or a separator.
 * @param {string} line @param {number} most the most points that the batch may have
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
 * Parse a typed line of points on the square, like `1/4,1/2` or `(0.1, 0.2) (0.3, 0.4)`, or throw
 * `IllegalMove`. Numbers pair up in order. In `0,25 0,5` the commas are decimal marks, because as
 * two points these would be outside the square.
 * @param {string} line @param {number} most the most points that the batch may have
 */
export function parsePoints(line, most) {
  const joined = inAscii(line)
    .replace(/\s*\/\s*/g, "/")
    .replace(/\s+%/g, "%");
  const words = joined.match(/[^\s;()[\]]+/g)?.map((word) => word.replace(/,$/, "")) ?? [];
  const areCorners = most > 1 && words.every((word) => /^[01],[01]$/.test(word));
  const areDecimals =
    words.length > 1 && !areCorners && words.every((word) => /^\d+(,\d+)?%?$/.test(word));
  const numbers = words.flatMap((word) => (areDecimals ? word.replace(",", ".") : word.split(",")));
  const values = numbers.filter(Boolean).map(parsePosition);
  if (values.length % 2) throw unreadable(line.trim(), "write its x and y like 0.25, 0.5");
  if (values.some(({ side }) => side)) throw unreadable(line.trim(), "a coordinate has no side");
  return values.flatMap(({ at }, index) => (index % 2 ? pointAt(values[index - 1].at, at) : []));
}

/**
 * Return whether two fractions have the same numerator and the same denominator.
 * @param {Fraction} a @param {Fraction} b
 */
function sameTerms(a, b) {
  return a.numerator === b.numerator && a.denominator === b.denominator;
}

/** Return 1 for "+", -1 for "-", and 0 for any other text. @param {string} mark */
function sideOf(mark) {
  return Number(mark === "+") - Number(mark === "-");
}

/**
 * Return the `IllegalMove` for text that is not a position.
 * @param {string} text @param {string} why
 */
function unreadable(text, why) {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return new IllegalMove(`“${shown}” is not a position: ${why}.`);
}
