// The ladder of house bots, and how far up it this browser has come in each arena.

import { botsFor } from "../rules/house.js";
import { gameChanges, ownColor } from "./games.js";
import { recall, remember } from "./storage.js";

/** The bot to play next, and its place from 1. At the top it stays. @param {string} arena */
export function nextRung(arena) {
  const bots = botsFor(arena);
  const beaten = bots.indexOf(recall(`ladder.${arena}`, "")) + 1;
  const place = Math.min(beaten + 1, bots.length);
  return { bot: bots[place - 1], place, rungs: bots.length, isClimbed: beaten === bots.length };
}

/** The house bot that the player faces in a casual game, if any. @param {GameLog} log */
export function houseOpponent(log) {
  const own = ownColor(log);
  const other = log.started[own === "white" ? "black" : "white"];
  return own && other.house && !log.started.leg ? other.name : null;
}

gameChanges.on((log) => {
  const bot = log.ended && houseOpponent(log);
  if (!bot || log.ended?.winner !== ownColor(log)) return;
  const { arena } = log.started.rules;
  if (botsFor(arena).indexOf(bot) + 1 >= nextRung(arena).place) remember(`ladder.${arena}`, bot);
});
