// The state of a board on screen.

import { Emitter } from "../net/emitter.js";
import { getStored, setStored } from "../net/storage.js";

/**
 * The game state that a board shows, its selected point and its zoom. Unless a subclass says
 * otherwise, the user plays both sides.
 */
export class BoardView {
  changes = new Emitter();
  zoom = 0;
  /** Whether the user has moves to make, now or later. It shows the controls for a move. */
  isPlaying = true;
  /** The toggles under the board, which are stored in the browser. */
  aids = getStored("aids", { keypoints: true, snap: true, confirm: false });
  #showCount = 0;
  /** @type {Position[]} */
  #suggestions = [];

  /** @param {Game} game */
  constructor(game) {
    this.game = game;
    /** The point that "just before" and "just after" refer to. @type {Position | null} */
    this.selected = game.stones.at(-1) ?? null;
    this.centre = this.selected ?? game.arena.middle;
  }

  /** Whether the user has a move to make now. */
  get canMove() {
    return this.isPlaying && this.game.left("black") > 0;
  }

  /** A key that identifies the current turn. A draft is reset when the key changes. */
  get turnKey() {
    return `${this.#showCount}`;
  }

  /** The recommended positions, which the board marks with stars. */
  get suggestions() {
    return this.#suggestions;
  }

  /**
   * Show another game state in the same arena, and clear the marks of any recommended positions.
   * @param {Game} game
   */
  show(game) {
    const { selected } = this;
    if (game.ply !== this.game.ply || !selected || !game.stoneAt(selected)) {
      this.selected = game.stones.at(-1) ?? null;
      this.centre = this.selected ?? game.arena.middle;
    }
    this.game = game;
    this.#showCount += 1;
    this.suggest([]);
  }

  /** Mark these positions with stars, in place of any others. @param {Position[]} points */
  suggest(points) {
    this.#suggestions = points;
    this.changes.emit();
  }

  /**
   * Show the board after `ply` moves. It does nothing unless a subclass keeps a list of moves.
   * @param {number} _ply
   */
  stepTo(_ply) {}

  /** Select a point, and centre any close-up on it. @param {Position} point */
  select(point) {
    this.selected = this.centre = point;
    this.changes.emit();
  }

  /**
   * Set the zoom level, clamped to the arena's range, and move the close-up to `centre` if given.
   * @param {number} zoom @param {Position | null} centre
   */
  zoomTo(zoom, centre = null) {
    this.zoom = Math.max(0, Math.min(this.game.arena.maxZoom(this.game.rules), zoom));
    this.centre = centre ?? this.centre;
    this.changes.emit();
  }

  /** Zoom in on the selected point until the gap to its nearest neighbour is visible. */
  zoomToGap() {
    const { selected, game } = this;
    if (!selected) return;
    const powers = game.stones.flatMap((stone) => {
      const squared = game.arena.squaredDistance(stone, selected);
      return squared.sign ? Math.floor(squared.times(25, 4).magnitude() / 2) : [];
    });
    this.zoomTo(Math.max(1, -1 - Math.min(...powers)), selected);
  }

  /**
   * Switch one of the board's playing aids (Keypoints, Snap or Confirm), and store the choice.
   * @param {keyof BoardView["aids"]} aid
   */
  toggle(aid) {
    this.aids[aid] = !this.aids[aid];
    setStored("aids", this.aids);
    this.changes.emit();
  }
}
