// A game on the server as it is being looked at: which move, and what the review says of it.

import { BoardView } from "../board/view.js";
import { ownColor } from "../net/games.js";
import { Topic } from "../net/topic.js";
import { readPosition } from "../rules/position.js";

export class View extends BoardView {
  ticks = new Topic();
  /** @type {Review | null} */
  review = null;
  /** @type {number | null} */
  #earlier = null;

  /** @param {GameLog} log */
  constructor(log) {
    super(log.gameAt());
    this.log = log;
    this.moves = log.moves;
    this.own = ownColor(log);
    this.refresh();
  }

  get isLatest() {
    return this.#earlier === null;
  }

  get canMove() {
    return this.isLatest && this.own !== null && this.log.turn === this.own;
  }

  get turn() {
    return `${this.log.id} ${this.own} ${this.log.moves.length}`;
  }

  get suggestions() {
    return this.verdict?.better?.points.map(readPosition) ?? [];
  }

  /** What the review says of the move on screen. */
  get verdict() {
    return this.review?.plies[this.game.ply - 1];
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

  #load() {
    this.isPlaying = this.own !== null && !this.log.ended;
    this.show(this.log.gameAt(this.#earlier ?? undefined));
  }
}
