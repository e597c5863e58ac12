// The rules, as far as the page needs them to preview a move. The server makes the real ruling.

import { ARENAS } from "../arenas/arenas.js";
import { COLORS } from "./colors.js";
import { samePosition } from "./position.js";

/** The immutable state of a game after a list of moves. @template {Position} [P=Position] */
export class Game {
  /** @type {Territory<P, unknown> | undefined} */
  #territory;

  /** @param {Rules} rules @param {P[][]} moves */
  constructor(rules, moves) {
    this.rules = rules;
    this.moves = moves;
    /** @type {Arena<P>} */
    this.arena = ARENAS[rules.arena];
    this.ply = moves.length;
    this.mover = COLORS[this.ply % 2];
    this.grid = rules.grid ? BigInt(rules.grid) : null;
    /** @type {Stone<P>[]} */
    this.stones = moves.flatMap((batch, ply) =>
      batch.map((point) => ({ ...point, ply, color: COLORS[ply % 2] })),
    );
  }

  /** Return the game after one more move. The move is not validated. @param {P[]} batch */
  after(batch) {
    return new Game(this.rules, [...this.moves, batch]);
  }

  /** Return how many points a side has yet to place. @param {Color} color */
  left(color) {
    return this.rules.n - this.stones.filter((stone) => stone.color === color).length;
  }

  /**
   * Return each point's Voronoi cell and each side's share of the arena, as they would be if the
   * mover added `points`.
   * @param {P[]} points
   */
  territory(points = []) {
    const added = points.map((point) => ({ ...point, ply: this.ply, color: this.mover }));
    if (added.length) return this.arena.territory(this.rules, [...this.stones, ...added]);
    this.#territory ??= this.arena.territory(this.rules, this.stones);
    return this.#territory;
  }

  /** Return the fewest and the most points that the next move may place. */
  batchSizes() {
    const { n, free_opening } = this.rules;
    const cap = this.ply || free_opening ? n : this.arena.largestOpening(n);
    return this.#unrestrictedSizes().map((size) => Math.min(size, cap));
  }

  /**
   * Return the fewest and the most points for the next move by the rule for batches alone, ignoring
   * the extra limit on White's first move.
   */
  #unrestrictedSizes() {
    const { batches } = this.rules;
    const left = this.left("white");
    const behind = this.left("black") - left;
    if (batches === "single") return [1, 1];
    if (Array.isArray(batches)) return [batches[this.ply] ?? 0, batches[this.ply] ?? 0];
    if (this.mover === "black") return [batches === "free" && left ? 1 : behind, behind];
    if (typeof batches === "number") return [Math.min(batches, left), Math.min(batches, left)];
    return [1, left];
  }

  /**
   * Return the evenly spaced positions that the paper's strategy takes first, or none on the
   * square.
   * @param {P[]} staged
   */
  keypoints(staged = []) {
    return this.arena.keypoints?.(this, staged) ?? [];
  }

  /** Return the stone at a position, if there is one. @param {P} point */
  stoneAt(point) {
    return this.stones.find((stone) => samePosition(stone, point));
  }

  /**
   * Return the canonical form of a point to add to `batch`, or throw `IllegalMove`.
   * @param {P} wanted @param {P[]} batch
   */
  validate(wanted, batch) {
    return this.arena.validate(this, wanted, batch);
  }
}
