// The move that the player is making: where they aim, the points staged, and sending them.

import { recall, remember } from "../net/storage.js";
import { Topic } from "../net/topic.js";
import { positionLabel, positionText } from "../rules/numerals.js";
import { counted } from "../rules/phrases.js";
import { formatPosition, IllegalMove, readPosition, samePosition } from "../rules/position.js";
import { announce } from "../ui/dom.js";

export class Draft {
  /** Only the preview has changed. */
  aims = new Topic();
  /** What is in the position field. Aiming by key, or to confirm later, writes it too. */
  typed = "";
  error = "";
  /** @type {Position | null} */
  hovered = null;
  /** Whether it is a finger that hovers. */
  isCovered = false;
  /** @type {Position[]} */
  #staged = [];
  #isSent = false;
  #turn;
  #view;
  #play;
  #isKept;

  /**
   * Make it before the parts that show it, since it must be the first to hear of a new turn.
   * @param {BoardView} view
   * @param {(points: Position[]) => unknown} play has the view move on to another turn, now or
   *   later, or throws an error whose message the player is shown
   * @param {{isKept?: boolean}} options whether a staged batch outlasts a reload
   */
  constructor(view, play, { isKept = false } = {}) {
    this.#view = view;
    this.#play = play;
    this.#isKept = isKept;
    this.#turn = view.turn;
    const saved = recall("draft", { turn: "", points: /** @type {string[]} */ ([]) });
    if (isKept && saved.turn === this.#turn) this.#staged = saved.points.map(readPosition);
    view.changes.on(() => this.#refresh());
  }

  get staged() {
    return this.#view.canMove ? this.#staged : [];
  }

  get isOpen() {
    return this.#view.canMove && !this.#isSent;
  }

  get isSending() {
    return this.#view.canMove && this.#isSent;
  }

  /** Whether points wait to be sent together. */
  get isBatch() {
    return this.#view.canMove && this.#view.game.batchSizes()[1] > 1;
  }

  /** The position under the pointer, or else the last one in the field. */
  get aim() {
    if (!this.isOpen) return null;
    try {
      return this.hovered ?? this.#view.game.arena.parse(this.typed, 1).at(-1) ?? null;
    } catch {
      return null;
    }
  }

  /** Start afresh if the game has moved on. */
  #refresh() {
    if (this.#view.turn === this.#turn) return;
    if (this.#isKept && this.#staged.length) remember("draft", null);
    this.#turn = this.#view.turn;
    this.#staged = [];
    this.#isSent = false;
    this.error = "";
  }

  /** @param {Position | null} point */
  hover(point, isCovered = false) {
    this.hovered = point;
    this.isCovered = isCovered;
    this.aims.tell();
  }

  /** @param {string} text */
  type(text) {
    this.typed = text;
    this.hovered = null;
    this.error = "";
    this.#view.zoomTo(this.#view.zoom, this.aim);
  }

  /** Play or stage a point, or only aim at it if moves are to be confirmed. @param {Position} point */
  pick(point, confirms = this.#view.aids.confirm) {
    if (confirms) this.type(positionText(point));
    else this.#place(() => [point]);
  }

  placeTyped() {
    this.#place((most) => {
      const { arena } = this.#view.game;
      const points = arena.parse(this.typed, most);
      if (!points.length) throw new IllegalMove(`Type a position, like ${arena.words.examples}.`);
      return points;
    }, true);
  }

  /** @param {Position | undefined} point */
  remove(point) {
    if (!this.isOpen || !point) return;
    this.#keep(this.#staged.filter((other) => !samePosition(other, point)));
    announce(`Took back ${positionLabel(point)}.`);
  }

  clear() {
    if (this.isOpen) this.#keep([]);
  }

  /** @param {string} typed what to put back in the field if the move is refused */
  async send(typed = "") {
    if (!this.isOpen) return;
    const [least] = this.#view.game.batchSizes();
    if (this.#staged.length < least) {
      return this.#fail(`Add ${counted(least - this.#staged.length, "more point")} first.`);
    }
    const turn = this.#turn;
    this.#isSent = true;
    this.error = "";
    this.#view.changes.tell();
    try {
      await this.#play(this.#staged);
    } catch (error) {
      if (turn !== this.#turn) return; // another tab has moved
      this.#isSent = false;
      if (!this.isBatch) this.#staged = [];
      this.typed ||= typed;
      this.#fail(/** @type {Error} */ (error).message);
    }
  }

  /** All of the points, or none. @param {(most: number) => Position[]} read */
  #place(read, isTyped = false) {
    if (!this.isOpen) return this.#fail("Wait for your turn.");
    const { game } = this.#view;
    const [, most] = game.batchSizes();
    const batch = [...this.#staged];
    try {
      for (const point of read(most)) {
        if (batch.length === most) {
          throw new IllegalMove(`This turn has room for only ${counted(most, "point")}.`);
        }
        batch.push(game.admit(point, batch));
      }
    } catch (error) {
      if (!(error instanceof IllegalMove)) throw error;
      return this.#fail(error.message);
    }
    const { typed } = this;
    if (isTyped || most === 1) this.typed = "";
    this.hovered = null;
    if (most === 1) {
      this.#staged = batch;
      this.send(typed);
    } else {
      this.#keep(batch);
      announce(`Staged ${positionLabel(batch[batch.length - 1])}, ${batch.length} of ${most}.`);
    }
  }

  /** @param {Position[]} batch */
  #keep(batch) {
    this.#staged = batch;
    this.error = "";
    if (this.#isKept) remember("draft", { turn: this.#turn, points: batch.map(formatPosition) });
    this.#view.changes.tell();
  }

  /** @param {string} why */
  #fail(why) {
    this.error = why;
    this.#view.changes.tell();
  }
}
