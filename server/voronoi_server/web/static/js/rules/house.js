// The house bots.

import { ARENAS } from "../arenas/arenas.js";

/**
 * How each house bot plays, from the weakest bot to the strongest.
 * @type {Record<string, string>}
 */
export const HOUSE_BOTS = {
  random: "plays anywhere",
  antipode: "plays opposite you",
  greedy: "takes the most it can",
  keypoint: "plays the paper’s strategies",
  search: "looks ahead",
};

/**
 * Return the names of the house bots that can play an arena, the weakest first.
 * @param {string} arena
 */
export function botsFor(arena) {
  return Object.keys(HOUSE_BOTS).filter((bot) => bot !== "keypoint" || ARENAS[arena].keypoints);
}
