// How a board is being looked at: which position, which point, and how closely. By itself it is a
// free board, on which the side to move may always play.

import { recall, remember } from "../net/storage.js";
import { Topic } from "../net/topic.js";

export class BoardView {
  changes = new Topic();
  zoom = 0;
  /** Whether the board takes moves. A lesson or a puzzle turns it off to show a result. */
  isPlaying = true;
  aids = recall("aids", { keypoints: true, snap: true, confirm: false });
  #shown = 0;
  /** @type {Position[]} */
  #suggestions = [];

  /** @param {Game} game */
  constructor(game) {
    this.game = game;
    /** The point that "just before" and "just after" refer to. @type {Position | null} */
    this.selected = game.markers.at(-1) ?? null;
    this.centre = this.selected ?? game.arena.middle;
  }

  /** Whether the person at the page has a move to make now. */
  get canMove() {
    return this.isPlaying && this.game.left("black") > 0;
  }

  /** A name for this turn. A draft lasts until it changes. */
  get turn() {
    return `${this.#shown}`;
  }

  /** The positions to mark with stars. */
  get suggestions() {
    return this.#suggestions;
  }

  /** Go to another position in the same arena.
   * @param {Game} game @param {Position[]} suggestions */
  show(game, suggestions = []) {
    const { selected } = this;
    if (game.ply !== this.game.ply || !selected || !game.markerAt(selected)) {
      this.selected = game.markers.at(-1) ?? null;
      this.centre = this.selected ?? game.arena.middle;
    }
    this.game = game;
    this.#shown += 1;
    this.suggest(suggestions);
  }

  /** @param {Position[]} points */
  suggest(points) {
    this.#suggestions = points;
    this.changes.tell();
  }

  /** Show the board after so many moves, if there is a list of them. @param {number} _ply */
  stepTo(_ply) {}

  /** @param {Position} point */
  select(point) {
    this.selected = this.centre = point;
    this.changes.tell();
  }

  /** @param {number} zoom @param {Position | null} centre */
  zoomTo(zoom, centre = null) {
    this.zoom = Math.max(0, Math.min(this.game.arena.deepestZoom(this.game.rules), zoom));
    this.centre = centre ?? this.centre;
    this.changes.tell();
  }

  /** Zoom in on the selected point until it and its nearest neighbour come apart. */
  zoomToGap() {
    const { selected, game } = this;
    if (!selected) return;
    const powers = game.markers.flatMap((marker) => {
      const squared = game.arena.squaredDistance(marker, selected);
      return squared.sign ? Math.floor(squared.times(25, 4).magnitude() / 2) : [];
    });
    this.zoomTo(Math.max(1, -1 - Math.min(...powers)), selected);
  }

  /** @param {keyof BoardView["aids"]} aid */
  toggle(aid) {
    this.aids[aid] = !this.aids[aid];
    remember("aids", this.aids);
    this.changes.tell();
  }
}
