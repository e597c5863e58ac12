// The square's grid and spacing. A position is counted in whole steps of the grid, of which there are
// at most a million, so a number holds it and its squared distances exactly.

import { Fraction, HALF } from "../../rules/fraction.js";
import { pointAt, readFraction } from "../../rules/position.js";

/** @typedef {[number, number]} Steps */

export const FINEST_GRID = 1_000_000;

export class Lattice {
  /** @param {Rules} rules */
  constructor({ n, grid, spacing }) {
    this.grid = Number(grid ?? FINEST_GRID);
    this.spacing = readFraction(spacing ?? (n <= 16 ? "1/15" : "1/30"));
    /** The least squared distance that two points may have. */
    this.least = Number(-this.spacing.times(this.grid).squared().times(-1).floor()) || 1;
  }

  /** The nearest position. Halfway goes to the even step. @param {Point} point @returns {Steps} */
  steps({ x, y }) {
    return [this.#nearest(x), this.#nearest(y)];
  }

  /** @param {Steps} steps */
  point([x, y]) {
    return pointAt(new Fraction(x, this.grid), new Fraction(y, this.grid));
  }

  /** The whole number of steps that is nearest to 1/parts of the side. @param {number} parts */
  stride(parts) {
    return Math.max(1, Math.round(this.grid / parts));
  }

  /** The nearest multiple of a stride that is in the square. @param {number} steps @param {number} stride */
  rounded(steps, stride) {
    return Math.max(0, Math.min(this.grid, Math.round(steps / stride) * stride));
  }

  /** @param {Steps} a @param {Steps} b */
  areTooClose(a, b) {
    return squaredSteps(a, b) < this.least;
  }

  /**
   * The nearest legal multiple of a stride, or null if there is none about. It lies by the rim of a
   * disc: straight out from its centre, or where the rim meets another or an edge. Floats propose
   * such places, and whole numbers rule on the positions around them.
   * @param {Steps} wanted @param {Steps[]} taken @param {number} stride
   */
  nearestFree(wanted, taken, stride) {
    const radius = Math.sqrt(this.least);
    const near = taken.filter((site) => squaredSteps(site, wanted) < 25 * this.least);
    const places = near.flatMap((site, index) => [
      outwards(site, wanted, radius),
      ...this.#onEdges(site),
      ...near.slice(0, index).flatMap((other) => crossings(site, other, radius)),
    ]);
    /** @param {Steps} site */
    const away = (site) => Math.sqrt(squaredSteps(site, wanted));
    /** @type {Steps | null} */
    let best = null;
    for (const [x, y] of [wanted, ...places.sort((a, b) => away(a) - away(b))]) {
      if (best && away([x, y]) > away(best) + 3 * stride) break;
      for (const dx of [0, -stride, stride]) {
        for (const dy of [0, -stride, stride]) {
          /** @type {Steps} */
          const site = [this.rounded(x + dx, stride), this.rounded(y + dy, stride)];
          if (best && away(site) >= away(best)) continue;
          if (!taken.some((other) => this.areTooClose(site, other))) best = site;
        }
      }
    }
    return best;
  }

  /** Where the rim of a disc meets the square's edges. @param {Steps} site @returns {Steps[]} */
  #onEdges([x, y]) {
    /** @param {number} middle @param {number} gap */
    const chord = (middle, gap) =>
      gap * gap > this.least
        ? []
        : [-1, 1].map((way) => middle + way * Math.sqrt(this.least - gap * gap));
    return [0, this.grid].flatMap((edge) => [
      ...chord(y, x - edge).map((along) => /** @type {Steps} */ ([edge, along])),
      ...chord(x, y - edge).map((along) => /** @type {Steps} */ ([along, edge])),
    ]);
  }

  /** @param {Fraction} coordinate */
  #nearest(coordinate) {
    const raised = coordinate.times(this.grid).plus(HALF);
    const steps = raised.floor();
    return Number(raised.top % raised.bottom === 0n && steps % 2n ? steps - 1n : steps);
  }
}

/** @param {Steps} a @param {Steps} b */
function squaredSteps(a, b) {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
}

/** @param {Steps} centre @param {Steps} through @param {number} radius @returns {Steps} */
function outwards([x, y], through, radius) {
  const angle = Math.atan2(through[1] - y, through[0] - x);
  return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
}

/** Where two rims cross. @param {Steps} a @param {Steps} b @param {number} radius @returns {Steps[]} */
function crossings(a, b, radius) {
  const rise = Math.sqrt((radius * radius) / squaredSteps(a, b) - 1 / 4);
  if (Number.isNaN(rise)) return [];
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return [rise, -rise].map((way) => [a[0] + dx / 2 - way * dy, a[1] + dy / 2 + way * dx]);
}
