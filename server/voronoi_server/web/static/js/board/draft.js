// The move that the player is composing.

import { Emitter } from "../net/emitter.js";
import { getStored, setStored } from "../net/storage.js";
import { positionLabel, positionText } from "../rules/numerals.js";
import { counted } from "../rules/phrases.js";
import { formatPosition, IllegalMove, readPosition, samePosition } from "../rules/position.js";
import { announce } from "../ui/dom.js";

/**
 * A move in the making: the aim, which is the position about to be played, and the staged points,
 * which are placed on screen but not yet sent.
 */
export class Draft {
  /** Emits when the hovered position changes, so that only the preview is redrawn. */
  hovers = new Emitter();
  /** The text in the position field. Aiming by key, or by a click to confirm later, sets it too. */
  typed = "";
  error = "";
  /** @type {Position | null} */
  hovered = null;
  /** Whether the hovering pointer is a finger, which hides the aim. */
  isUnderFinger = false;
  /** @type {Position[]} */
  #staged = [];
  #isSent = false;
  #turnKey;
  #view;
  #play;
  #survivesReload;

  /**
   * Create the state of a move being entered, with any unsent points saved before a reload. Call
   * this before creating the panels that show it: it must be the first to learn of a new turn.
   * @param {BoardView} view
   * @param {(points: Position[]) => unknown} play makes the move, so that the view goes on to
   *   another turn now or later, or else throws an error whose message the player is shown
   * @param {{survivesReload?: boolean}} options whether a staged batch survives a reload
   */
  constructor(view, play, { survivesReload = false } = {}) {
    this.#view = view;
    this.#play = play;
    this.#survivesReload = survivesReload;
    this.#turnKey = view.turnKey;
    const saved = getStored("draft", { turn: "", points: /** @type {string[]} */ ([]) });
    if (survivesReload && saved.turn === this.#turnKey)
      this.#staged = saved.points.map(readPosition);
    view.changes.on(() => this.#resetOnNewTurn());
  }

  /** The points of this turn's batch that are not yet sent. */
  get staged() {
    return this.#view.canMove ? this.#staged : [];
  }

  /** Whether the player can edit the move: it is their turn, and nothing has been sent. */
  get isOpen() {
    return this.#view.canMove && !this.#isSent;
  }

  /** Whether the move has been sent, and the turn has not yet passed. */
  get isSending() {
    return this.#view.canMove && this.#isSent;
  }

  /** Whether this turn allows several points, which are then staged and sent together. */
  get isBatch() {
    return this.#view.canMove && this.#view.game.batchSizes()[1] > 1;
  }

  /** The position about to be played: the one under the pointer, or else the last one typed. */
  get aim() {
    if (!this.isOpen) return null;
    try {
      return this.hovered ?? this.#view.game.arena.parse(this.typed, 1).at(-1) ?? null;
    } catch {
      return null;
    }
  }

  /** Discard the unsent points and any error message if the board has gone on to another turn. */
  #resetOnNewTurn() {
    if (this.#view.turnKey === this.#turnKey) return;
    if (this.#survivesReload && this.#staged.length) setStored("draft", null);
    this.#turnKey = this.#view.turnKey;
    this.#staged = [];
    this.#isSent = false;
    this.error = "";
  }

  /**
   * Preview the position under the pointer, or with null stop previewing.
   * @param {Position | null} point
   */
  hover(point, isUnderFinger = false) {
    this.hovered = point;
    this.isUnderFinger = isUnderFinger;
    this.hovers.emit();
  }

  /**
   * Set the text of the field for typing a position, and centre any zoomed view on that position.
   * @param {string} text
   */
  type(text) {
    this.typed = text;
    this.hovered = null;
    this.error = "";
    this.#view.zoomTo(this.#view.zoom, this.aim);
  }

  /**
   * Play a clicked position, or add it to the unsent batch if the turn allows several points. With
   * `onlyAims`, only write it in the text field, for the player to confirm.
   * @param {Position} point
   */
  pick(point, onlyAims = this.#view.aids.confirm) {
    if (onlyAims) this.type(positionText(point));
    else this.#place(() => [point]);
  }

  /**
   * Play the typed position, or add the typed points to the unsent batch if the turn allows
   * several.
   */
  placeTyped() {
    this.#place((most) => {
      const { arena } = this.#view.game;
      const points = arena.parse(this.typed, most);
      if (!points.length) throw new IllegalMove(`Type a position, like ${arena.words.examples}.`);
      return points;
    }, true);
  }

  /** Remove a point from the batch that is not yet sent. @param {Position | undefined} point */
  remove(point) {
    if (!this.isOpen || !point) return;
    this.#setStaged(this.#staged.filter((other) => !samePosition(other, point)));
    announce(`Took back ${positionLabel(point)}.`);
  }

  /** Remove all points from the batch that is not yet sent. */
  clear() {
    if (this.isOpen) this.#setStaged([]);
  }

  /**
   * Send the points placed in this turn as the move, or show an error if they are too few or are
   * refused.
   * @param {string} typed what to put back in the field if the move is refused
   */
  async send(typed = "") {
    if (!this.isOpen) return;
    const [least] = this.#view.game.batchSizes();
    if (this.#staged.length < least) {
      return this.#showError(`Add ${counted(least - this.#staged.length, "more point")} first.`);
    }
    const turn = this.#turnKey;
    this.#isSent = true;
    this.error = "";
    this.#view.changes.emit();
    try {
      await this.#play(this.#staged);
    } catch (error) {
      if (turn !== this.#turnKey) return; // another tab has moved
      this.#isSent = false;
      if (!this.isBatch) this.#staged = [];
      this.typed ||= typed;
      this.#showError(/** @type {Error} */ (error).message);
    }
  }

  /**
   * Validate the points that `read` returns and add them to the unsent batch, or show an error and
   * add none. If the turn allows only one point, send it at once.
   * @param {(most: number) => Position[]} read
   */
  #place(read, isTyped = false) {
    if (!this.isOpen) return this.#showError("Wait for your turn.");
    const { game } = this.#view;
    const [, most] = game.batchSizes();
    const batch = [...this.#staged];
    try {
      for (const point of read(most)) {
        if (batch.length === most) {
          throw new IllegalMove(`This turn has room for only ${counted(most, "point")}.`);
        }
        batch.push(game.validate(point, batch));
      }
    } catch (error) {
      if (!(error instanceof IllegalMove)) throw error;
      return this.#showError(error.message);
    }
    const { typed } = this;
    if (isTyped || most === 1) this.typed = "";
    this.hovered = null;
    if (most === 1) {
      this.#staged = batch;
      this.send(typed);
    } else {
      this.#setStaged(batch);
      announce(`Staged ${positionLabel(batch[batch.length - 1])}, ${batch.length} of ${most}.`);
    }
  }

  /**
   * Replace the points of the unsent batch, and store them if they are to survive a page reload.
   * @param {Position[]} batch
   */
  #setStaged(batch) {
    this.#staged = batch;
    this.error = "";
    if (this.#survivesReload)
      setStored("draft", { turn: this.#turnKey, points: batch.map(formatPosition) });
    this.#view.changes.emit();
  }

  /** @param {string} message */
  #showError(message) {
    this.error = message;
    this.#view.changes.emit();
  }
}
