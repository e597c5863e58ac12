// The house bots, from the weakest to the strongest.

import { ARENAS } from "../arenas/arenas.js";

/** @type {Record<string, string>} */
export const HOUSE_BOTS = {
  random: "plays anywhere",
  antipode: "plays opposite you",
  greedy: "takes the most it can",
  keypoint: "plays the paper’s strategies",
  search: "looks ahead",
};

/** Those that can play an arena, in the same order. @param {string} arena */
export function botsFor(arena) {
  return Object.keys(HOUSE_BOTS).filter((bot) => bot !== "keypoint" || ARENAS[arena].keypoints);
}
