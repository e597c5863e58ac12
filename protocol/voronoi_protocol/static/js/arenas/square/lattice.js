// The square's grid and spacing. A position is counted in whole grid steps. A side has at most a
// million, so a JavaScript number holds positions and squared distances exactly.

import { Fraction, HALF } from "../../rules/fraction.js";
import { pointAt, readFraction } from "../../rules/position.js";

/** A position as whole grid steps along x and y. @typedef {[number, number]} Steps */

export const FINEST_GRID = 1_000_000;

/** The grid of a game on the square, and the least distance between its points. */
export class Lattice {
  /** @param {Rules} rules */
  constructor({ n, grid, spacing }) {
    this.grid = Number(grid ?? FINEST_GRID);
    this.spacing = readFraction(spacing ?? (n <= 16 ? "1/15" : "1/30"));
    /** The least squared distance that two points may have. */
    this.minSquared = Number(-this.spacing.times(this.grid).squared().times(-1).floor()) || 1;
  }

  /**
   * Return the grid position nearest to a point. Halfway rounds to the even step.
   * @param {Point} point @returns {Steps}
   */
  steps({ x, y }) {
    return [this.#nearestStep(x), this.#nearestStep(y)];
  }

  /** Convert grid steps to exact coordinates. @param {Steps} steps */
  point([x, y]) {
    return pointAt(new Fraction(x, this.grid), new Fraction(y, this.grid));
  }

  /**
   * Return the whole number of grid steps nearest to 1/parts of the side, and at least 1.
   * @param {number} parts
   */
  stride(parts) {
    return Math.max(1, Math.round(this.grid / parts));
  }

  /**
   * Round a number of steps to a multiple of `stride`, and clamp it to the square.
   * @param {number} steps @param {number} stride
   */
  rounded(steps, stride) {
    return Math.max(0, Math.min(this.grid, Math.round(steps / stride) * stride));
  }

  /**
   * Return whether two grid positions are closer than the rules' least distance between points.
   * @param {Steps} a @param {Steps} b
   */
  areTooClose(a, b) {
    return squaredSteps(a, b) < this.minSquared;
  }

  /**
   * Return the legal position nearest to `wanted` on multiples of `stride`, or null if none is
   * near. Each taken point forbids a disc around it. If `wanted` is in one, the answer is by a
   * disc's rim: straight out from its centre, or where the rim meets another rim or an edge. Floats
   * find these candidates, and integers check the positions around them.
   * @param {Steps} wanted @param {Steps[]} taken @param {number} stride
   */
  nearestFree(wanted, taken, stride) {
    const radius = Math.sqrt(this.minSquared);
    const near = taken.filter((site) => squaredSteps(site, wanted) < 25 * this.minSquared);
    const candidates = near.flatMap((site, index) => [
      pointOnRim(site, wanted, radius),
      ...this.#edgeCrossings(site),
      ...near.slice(0, index).flatMap((other) => rimCrossings(site, other, radius)),
    ]);
    /** @param {Steps} site */
    const distance = (site) => Math.sqrt(squaredSteps(site, wanted));
    /** @type {Steps | null} */
    let best = null;
    for (const [x, y] of [wanted, ...candidates.sort((a, b) => distance(a) - distance(b))]) {
      if (best && distance([x, y]) > distance(best) + 3 * stride) break;
      for (const dx of [0, -stride, stride]) {
        for (const dy of [0, -stride, stride]) {
          /** @type {Steps} */
          const site = [this.rounded(x + dx, stride), this.rounded(y + dy, stride)];
          if (best && distance(site) >= distance(best)) continue;
          if (!taken.some((other) => this.areTooClose(site, other))) best = site;
        }
      }
    }
    return best;
  }

  /**
   * Return where the square's edges cross the rim of the disc around a point in which no other
   * point may go.
   * @param {Steps} site @returns {Steps[]}
   */
  #edgeCrossings([x, y]) {
    /** @param {number} middle @param {number} gap */
    const chord = (middle, gap) =>
      gap * gap > this.minSquared
        ? []
        : [-1, 1].map((direction) => middle + direction * Math.sqrt(this.minSquared - gap * gap));
    return [0, this.grid].flatMap((edge) => [
      ...chord(y, x - edge).map((along) => /** @type {Steps} */ ([edge, along])),
      ...chord(x, y - edge).map((along) => /** @type {Steps} */ ([along, edge])),
    ]);
  }

  /**
   * Round a coordinate to a whole number of grid steps. Halfway rounds to the even step.
   * @param {Fraction} coordinate
   */
  #nearestStep(coordinate) {
    const raised = coordinate.times(this.grid).plus(HALF);
    const steps = raised.floor();
    return Number(raised.numerator % raised.denominator === 0n && steps % 2n ? steps - 1n : steps);
  }
}

/**
 * Return the squared distance between two positions, in grid steps.
 * @param {Steps} a @param {Steps} b
 */
function squaredSteps(a, b) {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
}

/**
 * Return the point at `radius` from `centre`, in the direction of `through`.
 * @param {Steps} centre @param {Steps} through @param {number} radius @returns {Steps}
 */
function pointOnRim([x, y], through, radius) {
  const angle = Math.atan2(through[1] - y, through[0] - x);
  return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
}

/**
 * Return where the circles of one radius around `a` and `b` cross, if they do.
 * @param {Steps} a @param {Steps} b @param {number} radius @returns {Steps[]}
 */
function rimCrossings(a, b, radius) {
  const rise = Math.sqrt((radius * radius) / squaredSteps(a, b) - 1 / 4);
  if (Number.isNaN(rise)) return [];
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return [rise, -rise].map((out) => [a[0] + dx / 2 - out * dy, a[1] + dy / 2 + out * dx]);
}
