// How a game is being looked at: which move, which point, and how closely.

import { ARENAS } from "../board/shapes.js";
import { Viewport } from "../board/viewport.js";
import { connection } from "../net/reconnection.js";
import { recall, remember } from "../net/storage.js";
import { Topic } from "../net/topic.js";
import { HALF } from "../rules/fraction.js";

const DEEPEST_ZOOM = 4000;

export class View {
  changes = new Topic();
  ticks = new Topic();
  zoom = 0;
  centre = HALF;
  aids = recall("aids", { keypoints: true, snap: true, confirm: false });
  /** @type {Review | null} */
  review = null;
  /** The point that "just before" and "just after" refer to. @type {Position | null} */
  selected = null;
  /** @type {number | null} */
  #earlier = null;

  /** @param {GameLog} log */
  constructor(log) {
    this.log = log;
    this.own = log.colorOf(connection.player?.name);
    this.game = log.gameAt();
    this.refresh();
  }

  get isLatest() {
    return this.#earlier === null;
  }

  get canMove() {
    return this.isLatest && this.own !== null && this.log.turn === this.own;
  }

  get lens() {
    return this.zoom ? new Viewport(this.game.rules.arena, this.zoom, this.centre) : null;
  }

  /** What the review says of the move on screen. */
  get verdict() {
    return this.review?.moves.find((move) => move.ply === this.game.ply - 1);
  }

  /** Catch up with the log. A player whose turn has come is brought back to the present. */
  refresh() {
    if (this.own && this.log.turn === this.own) this.#earlier = null;
    this.#load();
  }

  /** Show the board after so many moves. @param {number} ply */
  stepTo(ply) {
    this.#earlier = ply < this.log.moves.length ? Math.max(0, ply) : null;
    if (this.log.ended) {
      history.replaceState(null, "", this.isLatest ? location.pathname : `#${this.#earlier}`);
    }
    this.#load();
  }

  /** @param {Position} point */
  select(point) {
    this.selected = point;
    this.centre = point.at;
    this.changes.tell();
  }

  /** @param {number} zoom */
  zoomTo(zoom, centre = this.centre) {
    this.zoom = Math.max(0, Math.min(DEEPEST_ZOOM, zoom));
    this.centre = centre;
    this.changes.tell();
  }

  /** Zoom in on the selected point until it and its nearest neighbour come apart. */
  zoomToGap() {
    const { selected } = this;
    if (!selected) return;
    const gaps = this.game.markers.flatMap(({ at }) => {
      const gap = at.minus(selected.at);
      const shortest = ARENAS[this.game.rules.arena].wraps ? gap.minus(gap.round(1n)) : gap;
      return shortest.sign ? shortest.times(5, 2).magnitude() : [];
    });
    this.zoomTo(Math.max(1, -1 - Math.min(...gaps)), selected.at);
  }

  /** @param {keyof View["aids"]} aid */
  toggle(aid) {
    this.aids[aid] = !this.aids[aid];
    remember("aids", this.aids);
    this.changes.tell();
  }

  #load() {
    const before = this.game.ply;
    this.game = this.log.gameAt(this.#earlier ?? undefined);
    if (this.game.ply !== before || !this.selected) {
      this.selected = this.game.markers.at(-1) ?? null;
      this.centre = this.selected?.at ?? HALF;
    }
    this.changes.tell();
  }
}
