// Why a position may not be played, in the words that every arena uses.

import { SIDE_NAMES } from "./colors.js";
import { positionLabel } from "./numerals.js";
import { IllegalMove, samePosition } from "./position.js";

/** @param {Position} point @param {string} why a few words, fit for a caption */
export function refusal(point, why, advice = "") {
  return new IllegalMove(`${positionLabel(point)} ${why}${advice && `: ${advice}`}.`, why);
}

/** @param {Game<any>} game @param {Position} point @param {Position[]} batch */
export function refuseTaken(game, point, batch) {
  /** @type {Color | undefined} */
  const owner = game.markerAt(point)?.color;
  if (owner) throw refusal(point, `is taken by ${SIDE_NAMES[owner]}`, "choose an empty position");
  if (batch.some((other) => samePosition(other, point))) {
    throw refusal(point, "is in the batch already");
  }
}
