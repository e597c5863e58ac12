// The games that this tab follows: all of the player's own, and the one on screen.

import { GameLog } from "../rules/log.js";
import { connection } from "./reconnection.js";
import { Topic } from "./topic.js";

/** @type {Map<string, GameLog>} */
const logs = new Map();
/** @type {string | null} */
let onScreen = null;
/** Games whose events are on their way because a screen asked for them. @type {Set<string>} */
const asked = new Set();
/** Games whose last event the server has yet to repeat since reconnecting. @type {Set<string>} */
const unconfirmed = new Set();
/** The player's games that this tab has seen end. @type {Set<string>} */
const finished = new Set();
/** Games that a restore has taken from the server. @type {Set<string>} */
const gone = new Set();
const WENT_BACK = "The server’s database has gone back";

/** @type {Topic<GameLog>} */
export const gameChanges = new Topic();
/** A live game of the player's that is new to this tab, and whether it is older than the page.
 * @type {Topic<{log: GameLog, resumed: boolean}>} */
export const gameStarts = new Topic();
/** The server does not have a game as this tab had it. A screen that shows it must start again.
 * @type {Topic<{why: string, isOnScreen: boolean}>} */
export const gameResets = new Topic();

/** @param {GameLog} log */
export function ownColor(log) {
  return log.colorOf(...connection.names);
}

/** @param {GameLog} log */
function isOwnAndLive(log) {
  return !log.ended && ownColor(log) !== null;
}

export function ownGames() {
  return [...logs.values()].filter(isOwnAndLive);
}

/** A game, brought up to date and kept so. @param {string} id @param {AbortSignal} until */
export async function follow(id, until) {
  onScreen = id;
  until.addEventListener("abort", () => {
    onScreen = null;
    const log = logs.get(id);
    if (log && isOwnAndLive(log)) return;
    logs.delete(id);
    if (!log?.ended) connection.request("unwatch", { game: id }).catch(() => {});
  });
  await askFor(id).catch((error) => {
    const isGone = error.code === "no_such_game" && gone.has(id);
    throw isGone ? new Error(`${WENT_BACK} to before this game, so it is gone.`) : error;
  });
  return logs.get(id);
}

/** @param {string} id */
function askFor(id) {
  asked.add(id);
  return catchUp(id).finally(() => asked.delete(id));
}

/**
 * The last event is asked for again, to see that the server has the same. If none comes, asking for
 * those after it has the server look, and refuse if it has none.
 * @param {GameLog} log
 */
async function resume(log) {
  const { id, number } = log;
  unconfirmed.add(id);
  log.absences.clear(); // those that still hold are repeated
  try {
    for (const since of [number - 1, number]) {
      if (logs.get(id) === log && unconfirmed.has(id)) {
        await connection.request("watch", { game: id, since });
      }
    }
  } catch (error) {
    const { code, message } = /** @type {import("./wire.js").Refused} */ (error);
    if (code === "log_behind") readAgain(log);
    else if (code !== "no_such_game") discard(log, message);
    else {
      gone.add(id);
      discard(log, `${WENT_BACK}, and a game is gone.`);
    }
  } finally {
    unconfirmed.delete(id);
  }
}

/** The server's log takes the place of this one. @param {GameLog} log */
function readAgain(log) {
  if (logs.get(log.id) !== log) return;
  discard(log, `${WENT_BACK}. The game goes on from the server’s position.`);
  if (log.id !== onScreen) askFor(log.id).catch(() => {});
}

/** @param {GameLog} log @param {string} why */
function discard(log, why) {
  if (logs.get(log.id) !== log) return;
  logs.delete(log.id);
  finished.delete(log.id);
  gameResets.tell({ why, isOnScreen: log.id === onScreen });
}

/** @param {string} id */
function catchUp(id) {
  return connection.request("watch", { game: id, since: logs.get(id)?.number ?? 0 });
}

/** @param {string} id */
async function rejoin(id) {
  const hadEnded = finished.has(id);
  await catchUp(id);
  if (!hadEnded || !logs.has(id) || logs.get(id)?.ended) return;
  finished.delete(id);
  gameResets.tell({ why: `${WENT_BACK}, and a game of yours is live again.`, isOnScreen: false });
}

/** @type {Set<string> | null} the games that were under way when the page opened */
let older = null;

connection.welcomes.on(() => {
  for (const log of logs.values()) resume(log);
});

connection.liveGames.on((ids) => {
  older ??= new Set(ids);
  for (const id of ids) if (!logs.has(id)) rejoin(id).catch(() => {});
});

connection.events.on((event) => {
  if (event.type === "absence") {
    const absences = logs.get(event.game)?.absences;
    if (event.since === null) absences?.delete(event.color);
    else absences?.set(event.color, event);
  }
  if (!("number" in event)) return;
  const known = logs.get(event.game);
  if (known && event.number >= known.number - 1) unconfirmed.delete(known.id);
  if (known?.contradicts(event)) {
    readAgain(known);
  } else if (known?.apply(event)) {
    if (known.ended && ownColor(known)) finished.add(known.id);
    if (known.ended && known.id !== onScreen) logs.delete(known.id);
    gameChanges.tell(known);
  } else if (!known && event.type === "started") {
    const log = new GameLog(event);
    if (log.id !== onScreen && !isOwnAndLive(log)) return;
    logs.set(log.id, log);
    if (!asked.has(log.id)) gameStarts.tell({ log, resumed: older?.has(log.id) ?? false });
    gameChanges.tell(log);
  }
});
