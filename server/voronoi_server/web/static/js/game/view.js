// The state of a server's game on screen.

import { BoardView } from "../board/view.js";
import { Emitter } from "../net/emitter.js";
import { ownColor } from "../net/games.js";
import { readPosition } from "../rules/position.js";

/** A board view of a game on the server, with the move on screen and the game's review. */
export class GameView extends BoardView {
  /** Emits ten times a second, for clocks and countdowns. */
  ticks = new Emitter();
  /** @type {Review | null} */
  review = null;
  /** The ply on screen, or null to follow the latest move. @type {number | null} */
  #earlierPly = null;

  /** @param {GameLog} log */
  constructor(log) {
    super(log.gameAt());
    this.log = log;
    this.moves = log.moves;
    this.own = ownColor(log);
    this.refresh();
  }

  /** Whether the board shows the latest move. */
  get isLatest() {
    return this.#earlierPly === null;
  }

  get canMove() {
    return this.isLatest && this.own !== null && this.log.turn === this.own;
  }

  get turnKey() {
    return `${this.log.id} ${this.own} ${this.log.moves.length}`;
  }

  /** The points of a better move than the one on screen, if the game's review found one. */
  get suggestions() {
    return this.verdict?.better?.points.map(readPosition) ?? [];
  }

  /** The grade and the comment that the game's review gives to the move on screen. */
  get verdict() {
    return this.review?.plies[this.game.ply - 1];
  }

  /**
   * Redraw the board after a new event in the game. On the user's turn, jump to the latest move.
   */
  refresh() {
    if (this.own && this.log.turn === this.own) this.#earlierPly = null;
    this.#showLog();
  }

  /**
   * Show the board after `ply` moves. In a finished game, put the ply in the address too.
   * @param {number} ply
   */
  stepTo(ply) {
    this.#earlierPly = ply < this.log.moves.length ? Math.max(0, ply) : null;
    if (this.log.ended) {
      history.replaceState(null, "", this.isLatest ? location.pathname : `#${this.#earlierPly}`);
    }
    this.#showLog();
  }

  /**
   * Show the game's board after the move that the user has stepped to, or else after the latest.
   */
  #showLog() {
    this.isPlaying = this.own !== null && !this.log.ended;
    this.show(this.log.gameAt(this.#earlierPly ?? undefined));
  }
}
