// A refereed game as a fold over its numbered events. Times are on the server's clock.

import { COLORS } from "./colors.js";
import { Game } from "./game.js";
import { readPosition } from "./position.js";

export class GameLog {
  number = 1;
  /** @type {Outcome | null} */
  ended = null;
  /** The people who have left. @type {Map<Color, Absence>} */
  absences = new Map();
  /** @type {Logged} the event that began this turn */
  #turn;
  #credit = 0;
  #marks;
  #lastAt = 0;

  /** @param {Started} started */
  constructor(started) {
    this.id = started.game;
    this.started = started;
    this.moves = started.opening.map((batch) => batch.map(readPosition));
    this.#turn = started;
    this.#marks = [markOf(started)];
  }

  /** Whether this log has another event under that number. @param {GameEvent} event */
  contradicts(event) {
    return event.number < this.number && this.#marks[event.number] !== markOf(event);
  }

  /** Take the next event, and say whether this was it. @param {GameEvent} event */
  apply(event) {
    if (event.number !== this.number) return false;
    this.number += 1;
    this.#lastAt = event.at;
    this.#marks.push(markOf(event));
    if (event.type === "resumed") {
      this.#credit += event.refund_ms;
      return true;
    }
    this.#turn = event;
    this.#credit = 0;
    if (event.type === "moved") this.moves.push(event.points.map(readPosition));
    if (event.type === "ended") this.ended = event;
    return true;
  }

  gameAt(ply = this.moves.length) {
    return new Game(this.started.rules, this.moves.slice(0, ply));
  }

  /** The side to move, if any. */
  get turn() {
    const isFull = this.moves.flat().length === 2 * this.started.rules.n;
    return this.ended || isFull ? null : COLORS[this.moves.length % 2];
  }

  /** Whether both sides have moved. Until then there is only `start_ms` to beat. */
  get clocksRun() {
    return this.moves.length >= this.started.opening.length + 2;
  }

  /** @param {string[]} names those of one player */
  colorOf(...names) {
    return COLORS.find((color) => names.includes(this.started[color].name)) ?? null;
  }

  /** @param {Color} color @param {number} now */
  clock(color, now) {
    const spent = this.clocksRun && color === this.turn ? this.#spent(now) : 0;
    return Math.max(0, this.#turn[`${color}_ms`] - spent);
  }

  /** When the game can be claimed, if it is the absent player's turn. @param {Absence} absence */
  claimableAt({ color, since, wait_ms }) {
    const isDue = since !== null && this.clocksRun && this.turn === color;
    return isDue ? Math.max(since, this.#lastAt) + wait_ms : null;
  }

  /** What is left of the time for a first move. @param {number} now */
  grace(now) {
    return Math.max(0, this.started.start_ms - this.#spent(now));
  }

  /** @param {number} now */
  #spent(now) {
    return Math.max(0, now - this.#turn.at - this.#credit);
  }
}

/** What tells an event from another in its place. @param {GameEvent} event */
function markOf(event) {
  return `${event.type} ${event.at} ${event.type === "moved" ? event.points : ""}`;
}
