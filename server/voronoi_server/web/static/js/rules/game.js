// The rules, as far as the page needs them to preview a move. The server has the last word.

import { Fraction, lcm, ONE, ZERO } from "./fraction.js";
import { positionLabel } from "./numerals.js";
import { IllegalMove, positionAt, samePosition } from "./position.js";
import { territory } from "./territory.js";

const GROWTH_LIMIT = 10n ** 18n;
const CLOSENESS = 1000n;

export const COLORS = /** @type {const} */ (["white", "black"]);
export const SIDE_NAMES = { white: "White", black: "Black" };

/** @param {Color} color @returns {Color} */
export function opponent(color) {
  return color === "white" ? "black" : "white";
}

/** The board after some moves. It never changes. */
export class Game {
  /** @param {Rules} rules @param {Position[][]} moves */
  constructor(rules, moves) {
    this.rules = rules;
    this.ply = moves.length;
    this.mover = COLORS[this.ply % 2];
    this.grid = rules.grid ? BigInt(rules.grid) : null;
    this.markers = moves.flatMap((batch, ply) =>
      batch.map((point) => ({ ...point, ply, color: COLORS[ply % 2] })),
    );
    this.denominator = this.markers.reduce((d, { at }) => lcm(d, at.bottom), BigInt(2 * rules.n));
  }

  /** @param {Color} color */
  left(color) {
    return this.rules.n - this.markers.filter((marker) => marker.color === color).length;
  }

  /** The territory, were the side to move to add these points. @param {Position[]} points */
  territory(points = []) {
    const added = points.map((point) => ({ ...point, ply: this.ply, color: this.mover }));
    return territory(this.rules.arena, [...this.markers, ...added]);
  }

  /** The least and the most points that the next batch may have. */
  batchSizes() {
    const { arena, n, free_opening } = this.rules;
    const opening = arena === "line" ? 1 : Math.max(1, n - 1);
    const cap = this.ply || free_opening ? n : opening;
    return this.#bounds().map((size) => Math.min(size, cap));
  }

  #bounds() {
    const { batches } = this.rules;
    const left = this.left("white");
    const behind = this.left("black") - left;
    if (batches === "single") return [1, 1];
    if (Array.isArray(batches)) return [batches[this.ply] ?? 0, batches[this.ply] ?? 0];
    if (this.mover === "black") return [batches === "free" && left ? 1 : behind, behind];
    if (typeof batches === "number") return [Math.min(batches, left), Math.min(batches, left)];
    return [1, left];
  }

  /** The n evenly spaced points. On the circle they count from White's first.
   * @param {Position[]} staged */
  keypoints(staged = []) {
    const { arena, n } = this.rules;
    const opening = (this.markers[0] ?? staged[0])?.at ?? ZERO;
    const first = arena === "line" ? new Fraction(1, 2 * n) : opening;
    return Array.from({ length: n }, (_, index) =>
      this.nearest(first.plus(new Fraction(index, n))),
    );
  }

  /** The position of this arena and grid that is nearest to a number. @param {Fraction} number */
  nearest(number) {
    const at = this.grid ? number.round(this.grid) : number;
    if (this.rules.arena !== "line") return positionAt(at.wrapped());
    return positionAt(at.sign < 0 ? ZERO : at.compare(ONE) > 0 ? ONE : at);
  }

  /**
   * A position just after a point, or just before: touching it where the rules allow, the next one
   * on a grid, and otherwise far closer than any two points are so far.
   * @param {Position} point @param {number} side 1 or -1
   */
  beside(point, side) {
    if (this.rules.touching && this.#touchable(point.at)) {
      const touching = { at: point.at, side };
      if (!this.markerAt(touching)) return touching;
    }
    const parts = this.grid ?? lcm(this.denominator, point.at.bottom) * CLOSENESS;
    const at = point.at.plus(new Fraction(side, parts));
    return positionAt(this.rules.arena === "line" ? at : at.wrapped());
  }

  /** @param {Position} point */
  markerAt(point) {
    return this.markers.find((marker) => samePosition(marker, point));
  }

  /**
   * The one spelling of a point that may join `batch`, or else an `IllegalMove` that says why not.
   * @param {Position} wanted @param {Position[]} batch
   */
  admit(wanted, batch) {
    /** @param {string} why */
    const refusal = (why) => new IllegalMove(`${positionLabel(wanted)} ${why}.`);
    const isLine = this.rules.arena === "line";
    const [low, high] = [wanted.at.sign, wanted.at.compare(ONE)];
    if (low < 0 || high > 0) throw refusal("is outside the arena: positions run from 0 to 1");
    if (isLine && ((!low && wanted.side < 0) || (!high && wanted.side > 0))) {
      throw refusal("is off the end of the line");
    }
    const point = { at: isLine || high ? wanted.at : ZERO, side: wanted.side };
    if (this.grid && this.grid % point.at.bottom) {
      const nearest = positionLabel(this.nearest(point.at));
      throw refusal(`is not a multiple of 1/${this.grid}: the nearest is ${nearest}`);
    }
    if (point.side && !this.rules.touching) {
      throw refusal("has a side, but these rules have no touching");
    }
    if (point.side && !this.#touchable(point.at)) {
      throw refusal(`must touch a plain point of ${SIDE_NAMES[opponent(this.mover)]}’s`);
    }
    const owner = this.markerAt(point)?.color;
    if (owner) throw refusal(`is taken by ${SIDE_NAMES[owner]}: choose an empty position`);
    if (batch.some((other) => samePosition(other, point))) throw refusal("is in the batch already");
    const scale = batch.reduce((d, { at }) => lcm(d, at.bottom), this.denominator);
    if (lcm(scale, point.at.bottom) / scale > GROWTH_LIMIT) {
      throw refusal("is too fine for this board: a decimal of up to 18 places is always legal");
    }
    return point;
  }

  /** @param {Fraction} at */
  #touchable(at) {
    return this.markerAt({ at, side: 0 })?.color === opponent(this.mover);
  }
}
