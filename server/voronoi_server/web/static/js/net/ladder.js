// The ladder of house bots, and the strongest one that this browser has beaten in each arena.

import { botsFor } from "../rules/house.js";
import { gameChanges, ownColor } from "./games.js";
import { getStored, setStored } from "./storage.js";

/**
 * Return the next house bot to beat in an arena, and its place on the ladder from 1. Once the top
 * bot is beaten, it stays the next.
 * @param {string} arena
 */
export function nextRung(arena) {
  const bots = botsFor(arena);
  const beaten = bots.indexOf(getStored(`ladder.${arena}`, "")) + 1;
  const place = Math.min(beaten + 1, bots.length);
  return { bot: bots[place - 1], place, rungs: bots.length, isClimbed: beaten === bots.length };
}

/**
 * Return the name of the house bot that the player faces, or null. Pairs do not count.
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
