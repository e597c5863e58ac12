// A server's game, rebuilt from its numbered events. Times are in ms, on the server's clock.

import { COLORS } from "./colors.js";
import { Game } from "./game.js";
import { readPosition } from "./position.js";

/** The state of a game on the server: its moves, its clocks and its outcome. */
export class GameLog {
  /** The number of the next event. */
  number = 1;
  /** @type {Outcome | null} */
  ended = null;
  /** The players who have left the game, by colour. @type {Map<Color, Absence>} */
  absences = new Map();
  /** @type {Logged} the event that began this turn */
  #turnStart;
  #refundMs = 0;
  /** The events so far, by number. @type {GameEvent[]} */
  #events;

  /** @param {Started} started */
  constructor(started) {
    this.id = started.game;
    this.started = started;
    this.moves = started.opening.map((batch) => batch.map(readPosition));
    this.#turnStart = started;
    this.#events = [started];
  }

  /**
   * Return whether this copy of a game has a different event under the same sequence number.
   * @param {GameEvent} event
   */
  contradicts(event) {
    const known = this.#events[event.number];
    return known !== undefined && fingerprint(known) !== fingerprint(event);
  }

  /**
   * Update the game's moves, clocks and outcome with an event from the server if it is the next in
   * sequence, and return whether it was.
   * @param {GameEvent} event
   */
  apply(event) {
    if (event.number !== this.number) return false;
    this.number += 1;
    this.#events.push(event);
    if (event.type === "resumed") {
      this.#refundMs += event.refund_ms;
      return true;
    }
    this.#turnStart = event;
    this.#refundMs = 0;
    if (event.type === "moved") this.moves.push(event.points.map(readPosition));
    if (event.type === "ended") this.ended = event;
    return true;
  }

  /** Return the board after `ply` moves, by default after all of them. */
  gameAt(ply = this.moves.length) {
    return new Game(this.started.rules, this.moves.slice(0, ply));
  }

  /** The side to move, if any. */
  get turn() {
    const isFull = this.moves.flat().length === 2 * this.started.rules.n;
    return this.ended || isFull ? null : COLORS[this.moves.length % 2];
  }

  /** Whether both sides have moved. Until then, only the time limit for a first move applies. */
  get areClocksRunning() {
    return this.moves.length >= this.started.opening.length + 2;
  }

  /**
   * Return the milliseconds left on one side's clock at the time `now`.
   * @param {Color} color @param {number} now
   */
  clock(color, now) {
    const spent = this.areClocksRunning && color === this.turn ? this.#spentMs(now) : 0;
    return Math.max(0, this.#turnStart[`${color}_ms`] - spent);
  }

  /**
   * Return the time from which a disconnected player's opponent may claim the win, or null unless
   * that player is away and their clock is running.
   * @param {Absence} absence
   */
  claimableAt({ color, since, wait_ms }) {
    const isDue = since !== null && this.areClocksRunning && this.turn === color;
    return isDue ? Math.max(since, this.#events[this.number - 1].at) + wait_ms : null;
  }

  /**
   * Return the milliseconds that the mover has left to make their first move.
   * @param {number} now
   */
  firstMoveMsLeft(now) {
    return Math.max(0, this.started.start_ms - this.#spentMs(now));
  }

  /**
   * Return the milliseconds used in this turn, less any refunded for the server's downtime.
   * @param {number} now
   */
  #spentMs(now) {
    return Math.max(0, now - this.#turnStart.at - this.#refundMs);
  }
}

/**
 * Return a game event's type, time and points as one string, for comparing two copies of it.
 * @param {GameEvent} event
 */
function fingerprint(event) {
  return `${event.type} ${event.at} ${event.type === "moved" ? event.points : ""}`;
}
