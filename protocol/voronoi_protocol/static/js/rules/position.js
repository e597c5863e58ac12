// Exact positions: reading them as the server and people write them, and writing them back.

import { Fraction } from "./fraction.js";

/** `at` is in lowest terms. `side` is 1 or -1 for a point that touches another, else 0.
 * @typedef {{at: Fraction, side: number}} Position */

const MOST_DIGITS = 4000;
const RATIO = String.raw`(\d+)\s*/\s*(\d+)`;
const DECIMAL = String.raw`(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,20}))?(\s*%)?`;
const TEXT = new RegExp(String.raw`^([+-]?)(?:${RATIO}|${DECIMAL})\s*([+-]?)$`);

/** A move that the rules forbid, or text that is no position. */
export class IllegalMove extends Error {}

/** @param {Fraction} at @returns {Position} */
export function positionAt(at, side = 0) {
  return { at: at.reduced(), side };
}

/** @param {Position} position */
export function formatPosition({ at, side }) {
  return `${at}${["-", "", "+"][side + 1]}`;
}

/** @param {Position} a @param {Position} b */
export function samePosition(a, b) {
  return a.side === b.side && a.at.top === b.at.top && a.at.bottom === b.at.bottom;
}

/** Read the server's own text, which is in lowest terms. @param {string} text @returns {Position} */
export function readPosition(text) {
  const [top, bottom = "1"] = text.replace(/[+-]$/, "").split("/");
  return { at: new Fraction(BigInt(top), BigInt(bottom)), side: sideOf(text.slice(-1)) };
}

/** Read `1/4`, `0.25`, `2.5e-1`, `25%` or `1/4+`, just as the server would. @param {string} text */
export function parsePosition(text) {
  const match = TEXT.exec(text.trim());
  if (!match) throw unreadable(text, "write it like 1/4, 0.25 or 25%");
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
  const joined = line.replace(/\s*\/\s*/g, "/").replace(/\s+(%|[+-](?![\d.]))/g, "$1");
  return joined.split(/,?[\s;]+/).flatMap((word) => {
    if (word === "0,1" && most > 1) {
      throw new IllegalMove("“0,1” could be one point or two: write 0.1, or 0 1.");
    }
    const words = /^\d+,\d+%?[+-]?$/.test(word) ? [word.replace(",", ".")] : word.split(",");
    return words.filter(Boolean).map(parsePosition);
  });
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
