// The house bots as a ladder, and the strongest one that this browser has beaten in each arena.

import { ARENAS } from "../arenas/arenas.js";
import { gameChanges, ownColor } from "./games.js";
import { getStored, setStored } from "./storage.js";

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
 * Return the names of the server's own bots that can play an arena, the weakest first.
 * @param {string} arena
 */
export function botsFor(arena) {
  return Object.keys(HOUSE_BOTS).filter((bot) => bot !== "keypoint" || ARENAS[arena].keypoints);
}

/**
 * Return the weakest of the server's own bots above those that this browser has beaten in an arena,
 * and its rank from 1 for the weakest. Once the strongest is beaten, it stays the next.
 * @param {string} arena
 */
export function nextRung(arena) {
  const bots = botsFor(arena);
  const beaten = bots.indexOf(getStored(`ladder.${arena}`, "")) + 1;
  const place = Math.min(beaten + 1, bots.length);
  return { bot: bots[place - 1], place, rungs: bots.length, isClimbed: beaten === bots.length };
}

/**
 * Return the opponent's name if the player faces one of the server's own bots in a single game, and
 * otherwise null.
 * @param {GameLog} log
 */
export function houseOpponent(log) {
  const own = ownColor(log);
  const other = log.started[own === "white" ? "black" : "white"];
  return own && other.house && !log.started.leg ? other.name : null;
}

gameChanges.on((log) => {
  const bot = log.ended && houseOpponent(log);
  if (!bot || log.ended?.winner !== ownColor(log)) return;
  const { arena } = log.started.rules;
  if (botsFor(arena).indexOf(bot) + 1 >= nextRung(arena).place) setStored(`ladder.${arena}`, bot);
});
