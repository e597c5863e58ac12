// Exact numbers for people: short, yet never rounded so far that a difference disappears.

import { Fraction, HALF } from "./fraction.js";
import { formatPosition, samePosition } from "./position.js";

const HAIR = new Fraction(1, 1000);

/** @param {number} power */
export function powerOfTen(power) {
  return `10${[...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻").join("")}`;
}

/** To so many places, with no zeros at the end. @param {Fraction} number @param {number} places */
export function decimal(number, places) {
  const digits = String(number.abs().round(10n ** BigInt(places)).top).padStart(places + 1, "0");
  const cut = digits.length - places;
  const text = `${digits.slice(0, cut)}.${digits.slice(cut)}`.replace(/\.?0*$/, "");
  return number.sign < 0 ? `-${text}` : text;
}

/** A positive number to three digits, however small. @param {Fraction} number */
export function approximate(number) {
  const power = number.magnitude();
  if (power >= -4) return decimal(number, Math.max(0, 2 - power));
  const digits = decimal(number.shifted(-power), 2);
  if (digits === "1" || digits === "10") return powerOfTen(power + digits.length - 1);
  return `${digits}×${powerOfTen(power)}`;
}

/** A share, which reads as one half only if it is exactly that. @param {Fraction} share */
export function shareLabel(share) {
  const lead = share.minus(HALF);
  if (!lead.sign || lead.abs().compare(HAIR) >= 0) return percent(share);
  const places = -lead.magnitude() - 2;
  if (places <= 4) return percent(share, places);
  return `50% ${lead.sign > 0 ? "+" : "−"} ${marginLabel(lead.abs())}`;
}

/** A positive margin. @param {Fraction} margin */
export function marginLabel(margin) {
  return margin.compare(HAIR) < 0 ? `${approximate(margin.times(100))}%` : percent(margin);
}

/** Halfway goes to the even digit, so that two shares sum to 100%. @param {Fraction} number */
function percent(number, places = 1) {
  const scaled = number.shifted(places + 2);
  const up = scaled.round(1n);
  const isHalfway = up.minus(scaled).compare(HALF) === 0;
  const units = up.top - (isHalfway ? up.top % 2n : 0n);
  return `${(Number(units) / 10 ** places).toFixed(places)}%`;
}

/** Exact text to type: a decimal where that is the natural way to write it.
 * @param {Position} point */
export function positionText(point) {
  if ("x" in point) return coordinateTexts(point).join(", ");
  const { at, side } = point;
  const places = String(at.bottom).length + 2;
  const isDecimal = at.bottom > 16n && 10n ** BigInt(places) % at.bottom === 0n;
  return isDecimal && !side ? decimal(at, places) : formatPosition(point);
}

/** Both as decimals, or else both as fractions. @param {Point} point */
function coordinateTexts({ x, y }) {
  const areDecimals = [x, y].every(({ bottom }) => 10n ** 6n % bottom === 0n);
  return [x, y].map((c) => (areDecimals ? decimal(c, 6) : `${c}`));
}

/** To three places, unless that could be taken for one of `others`.
 * @param {Point} point @param {Position[]} others */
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
 * A position in a few characters. One that is a hair from any of `others` is told by that hair.
 * @param {Position} point @param {Position[]} others
 * @returns {string}
 */
export function positionLabel(point, others = []) {
  if ("x" in point) return pointLabel(point, others);
  const exact = positionText(point);
  if (exact.length <= 7) return exact;
  const [near] = others
    .filter((other) => "at" in other)
    .filter((other) => other.at.bottom < point.at.bottom)
    .filter((other) => Math.abs(other.at.toNumber() - point.at.toNumber()) < 1e-4)
    .sort((a, b) => Number(a.at.bottom - b.at.bottom));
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
