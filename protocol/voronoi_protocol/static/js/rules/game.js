// The rules, as far as the page needs them to preview a move. The server has the last word.

import { ARENAS } from "../arenas/arenas.js";
import { COLORS } from "./colors.js";
import { samePosition } from "./position.js";

/** The board after some moves. It never changes. @template {Position} [P=Position] */
export class Game {
  /** @type {Territory<P, unknown> | undefined} */
  #standing;

  /** @param {Rules} rules @param {P[][]} moves */
  constructor(rules, moves) {
    this.rules = rules;
    this.moves = moves;
    /** @type {Arena<P>} */
    this.arena = ARENAS[rules.arena];
    this.ply = moves.length;
    this.mover = COLORS[this.ply % 2];
    this.grid = rules.grid ? BigInt(rules.grid) : null;
    /** @type {Marker<P>[]} */
    this.markers = moves.flatMap((batch, ply) =>
      batch.map((point) => ({ ...point, ply, color: COLORS[ply % 2] })),
    );
  }

  /** @param {P[]} batch */
  after(batch) {
    return new Game(this.rules, [...this.moves, batch]);
  }

  /** @param {Color} color */
  left(color) {
    return this.rules.n - this.markers.filter((marker) => marker.color === color).length;
  }

  /** The territory, were the side to move to add these points. @param {P[]} points */
  territory(points = []) {
    const added = points.map((point) => ({ ...point, ply: this.ply, color: this.mover }));
    if (added.length) return this.arena.territory(this.rules, [...this.markers, ...added]);
    this.#standing ??= this.arena.territory(this.rules, this.markers);
    return this.#standing;
  }

  /** The least and the most points that the next batch may have. */
  batchSizes() {
    const { n, free_opening } = this.rules;
    const cap = this.ply || free_opening ? n : this.arena.largestOpening(n);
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

  /** @param {P[]} staged */
  keypoints(staged = []) {
    return this.arena.keypoints?.(this, staged) ?? [];
  }

  /** @param {P} point */
  markerAt(point) {
    return this.markers.find((marker) => samePosition(marker, point));
  }

  /**
   * The one spelling of a point that may join `batch`, or else an `IllegalMove` that says why not.
   * @param {P} wanted @param {P[]} batch
   */
  admit(wanted, batch) {
    return this.arena.admit(this, wanted, batch);
  }
}
