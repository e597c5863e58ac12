// The errors for an illegal position, worded alike in every arena.

import { SIDE_NAMES } from "./colors.js";
import { positionLabel } from "./numerals.js";
import { IllegalMove, samePosition } from "./position.js";

/**
 * Return an `IllegalMove` that names a position, says why it is illegal, and gives any advice.
 * @param {Position} point @param {string} why a short reason, for the board's caption
 */
export function refusal(point, why, advice = "") {
  return new IllegalMove(`${positionLabel(point)} ${why}${advice && `: ${advice}`}.`, why);
}

/**
 * Throw `IllegalMove` if a position is on the board or in `batch` already.
 * @param {Game<any>} game @param {Position} point @param {Position[]} batch
 */
export function requireFree(game, point, batch) {
  /** @type {Color | undefined} */
  const owner = game.stoneAt(point)?.color;
  if (owner) throw refusal(point, `is taken by ${SIDE_NAMES[owner]}`, "choose an empty position");
  if (batch.some((other) => samePosition(other, point))) {
    throw refusal(point, "is in the batch already");
  }
}
