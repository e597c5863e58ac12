// Formats exact numbers for people: short, yet never rounded so far that a difference disappears.

import { Fraction, HALF } from "./fraction.js";
import { formatPosition, samePosition } from "./position.js";

/** A margin below this needs more than one decimal place as a percentage. */
const TINY_MARGIN = new Fraction(1, 1000);

/** Format 10^power with a superscript exponent. @param {number} power */
export function powerOfTen(power) {
  return `10${[...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻").join("")}`;
}

/**
 * Format a number as a decimal rounded to `places` places, without trailing zeros.
 * @param {Fraction} number @param {number} places
 */
export function decimal(number, places) {
  const units = number.abs().round(10n ** BigInt(places)).numerator;
  const digits = String(units).padStart(places + 1, "0");
  const cut = digits.length - places;
  const text = `${digits.slice(0, cut)}.${digits.slice(cut)}`.replace(/\.?0*$/, "");
  return number.sign < 0 ? `-${text}` : text;
}

/**
 * Format a positive number to three significant digits, with a power of ten if it is tiny.
 * @param {Fraction} number
 */
export function approximate(number) {
  const power = number.magnitude();
  if (power >= -4) return decimal(number, Math.max(0, 2 - power));
  const digits = decimal(number.shifted(-power), 2);
  if (digits === "1" || digits === "10") return powerOfTen(power + digits.length - 1);
  return `${digits}×${powerOfTen(power)}`;
}

/**
 * Format a share as a percentage, which reads as 50% only if the share is exactly a half.
 * @param {Fraction} share
 */
export function shareLabel(share) {
  const lead = share.minus(HALF);
  if (!lead.sign || lead.abs().compare(TINY_MARGIN) >= 0) return percent(share);
  const places = -lead.magnitude() - 2;
  if (places <= 4) return percent(share, places);
  return `50% ${lead.sign > 0 ? "+" : "−"} ${marginLabel(lead.abs())}`;
}

/** Format a positive margin as a percentage, which never reads as zero. @param {Fraction} margin */
export function marginLabel(margin) {
  return margin.compare(TINY_MARGIN) < 0 ? `${approximate(margin.times(100))}%` : percent(margin);
}

/**
 * Format a number as a percentage. Halfway rounds to even, so that two shares sum to 100%.
 * @param {Fraction} number
 */
function percent(number, places = 1) {
  const scaled = number.shifted(places + 2);
  const up = scaled.round(1n);
  const isHalfway = up.minus(scaled).compare(HALF) === 0;
  const units = up.numerator - (isHalfway ? up.numerator % 2n : 0n);
  return `${(Number(units) / 10 ** places).toFixed(places)}%`;
}

/**
 * Format a position exactly, as a player would type it: as a decimal where that is natural.
 * @param {Position} point
 */
export function positionText(point) {
  if ("x" in point) return coordinateTexts(point).join(", ");
  const { at, side } = point;
  const places = String(at.denominator).length + 2;
  const isDecimal = at.denominator > 16n && 10n ** BigInt(places) % at.denominator === 0n;
  return isDecimal && !side ? decimal(at, places) : formatPosition(point);
}

/**
 * Format a point's x and y exactly: both as decimals if possible, or else both as fractions.
 * @param {Point} point
 */
function coordinateTexts({ x, y }) {
  const areDecimals = [x, y].every(({ denominator }) => 10n ** 6n % denominator === 0n);
  return [x, y].map((c) => (areDecimals ? decimal(c, 6) : `${c}`));
}

/**
 * Format a point on the square to three places, or exactly if one of `others` is very near.
 * @param {Point} point @param {Position[]} others
 */
function pointLabel(point, others) {
  const exact = coordinateTexts(point);
  /** @param {Fraction} a @param {Fraction} b */
  const areNear = (a, b) => Math.abs(a.toNumber() - b.toNumber()) < 0.002;
  /** @param {Position} other */
  const isNear = (other) =>
    "x" in other &&
    areNear(other.x, point.x) &&
    areNear(other.y, point.y) &&
    !samePosition(other, point);
  if (exact.every((text) => text.length <= 5) || others.some(isNear))
    return `(${exact.join(", ")})`;
  return `≈(${decimal(point.x, 3)}, ${decimal(point.y, 3)})`;
}

/**
 * Format a position in a few characters, rounding if need be. On the circle or the line, a position
 * very near a simpler one in `others` is written as that one plus or minus the gap.
 * @param {Position} point @param {Position[]} others
 * @returns {string}
 */
export function positionLabel(point, others = []) {
  if ("x" in point) return pointLabel(point, others);
  const exact = positionText(point);
  if (exact.length <= 7) return exact;
  const [near] = others
    .filter((other) => "at" in other)
    .filter((other) => other.at.denominator < point.at.denominator)
    .filter((other) => Math.abs(other.at.toNumber() - point.at.toNumber()) < 1e-4)
    .sort((a, b) => Number(a.at.denominator - b.at.denominator));
  if (near) {
    const gap = point.at.minus(near.at);
    const from = positionLabel({ at: near.at, side: 0 });
    return `${from} ${gap.sign > 0 ? "+" : "−"} ${approximate(gap.abs())}`;
  }
  if (exact.length <= 11) return exact;
  const power = point.at.magnitude();
  if (power > 6) return `${exact.slice(0, 8)}…`;
  if (power < -4 && point.at.sign > 0) return approximate(point.at);
  return `≈${decimal(point.at, 5)}${["-", "", "+"][point.side + 1]}`;
}
