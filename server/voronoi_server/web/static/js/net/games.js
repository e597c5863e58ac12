// Keeps up to date the logs of the player's live games, and of the game on screen.

import { COLORS } from "../rules/colors.js";
import { GameLog } from "../rules/log.js";
import { Emitter } from "./emitter.js";
import { connection } from "./reconnection.js";

/** @type {Map<string, GameLog>} */
const logs = new Map();
/** The id of the game on screen. @type {string | null} */
let idOnScreen = null;
/**
 * The games whose events this tab has requested, and whose start is therefore not news.
 * @type {Set<string>}
 */
const requested = new Set();
/**
 * The games whose last event the server has not yet repeated since a reconnect.
 * @type {Set<string>}
 */
const unconfirmed = new Set();
/** The player's games that this tab has seen end. @type {Set<string>} */
const finished = new Set();
/** The games that the server lost when its database was restored. @type {Set<string>} */
const lostInRestore = new Set();
const RESTORED = "The server’s database has gone back";

/** Emits a game's log after each new event. @type {Emitter<GameLog>} */
export const gameChanges = new Emitter();
/**
 * Emits each live game of the player's that is new to this tab. `isResumed` says that the game
 * began before the page was loaded.
 * @type {Emitter<{log: GameLog, isResumed: boolean}>}
 */
export const gameStarts = new Emitter();
/**
 * Emits when the server's copy of a game no longer matches this tab's. A screen that shows the game
 * must then be rebuilt.
 * @type {Emitter<{why: string, isOnScreen: boolean}>}
 */
export const gameResets = new Emitter();

/** Return the player's colour in a game, or null if they do not play in it. @param {GameLog} log */
export function ownColor(log) {
  return COLORS.find((color) => connection.names.includes(log.started[color].name)) ?? null;
}

/** Return whether the player plays in a game that has not ended. @param {GameLog} log */
function isOwnAndLive(log) {
  return !log.ended && ownColor(log) !== null;
}

/** Return the logs of the player's live games. */
export function ownGames() {
  return [...logs.values()].filter(isOwnAndLive);
}

/**
 * Fetch the log of the game on screen, and keep it up to date until `signal` aborts.
 * @param {string} id @param {AbortSignal} signal
 */
export async function watchGame(id, signal) {
  idOnScreen = id;
  signal.addEventListener("abort", () => {
    idOnScreen = null;
    const log = logs.get(id);
    if (log && isOwnAndLive(log)) return;
    logs.delete(id);
    if (!log?.ended) connection.request("unwatch", { game: id }).catch(() => {});
  });
  await requestGame(id).catch((error) => {
    const isGone = error.code === "no_such_game" && lostInRestore.has(id);
    throw isGone ? new Error(`${RESTORED} to before this game, so it is gone.`) : error;
  });
  return logs.get(id);
}

/**
 * Subscribe to a game and fetch the events that this tab lacks, without treating it as a game that
 * has just started.
 * @param {string} id
 */
function requestGame(id) {
  requested.add(id);
  return catchUp(id).finally(() => requested.delete(id));
}

/**
 * Subscribe to a game again after a reconnect, and drop this tab's copy of its events if the
 * server's differs, as after a restore from a backup. The last event is requested again, to compare
 * it. If it does not come, requesting the events after it makes the server check, and refuse if its
 * own log is shorter.
 * @param {GameLog} log
 */
async function resumeWatching(log) {
  const { id, number } = log;
  unconfirmed.add(id);
  log.absences.clear(); // the server repeats those that still hold
  try {
    for (const since of [number - 1, number]) {
      if (logs.get(id) === log && unconfirmed.has(id)) {
        await connection.request("watch", { game: id, since });
      }
    }
  } catch (error) {
    const { code, message } = /** @type {import("./wire.js").RequestError} */ (error);
    if (code === "log_behind") replaceLog(log);
    else if (code !== "no_such_game") discardLog(log, message);
    else {
      lostInRestore.add(id);
      discardLog(log, `${RESTORED}, and a game is gone.`);
    }
  } finally {
    unconfirmed.delete(id);
  }
}

/**
 * Drop this tab's copy of a game's events because the server's differs, as after a restore from a
 * backup, and have the server's fetched instead.
 * @param {GameLog} log
 */
function replaceLog(log) {
  if (logs.get(log.id) !== log) return;
  discardLog(log, `${RESTORED}. The game goes on from the server’s position.`);
  if (log.id !== idOnScreen) requestGame(log.id).catch(() => {});
}

/**
 * Drop this tab's copy of a game's events, and pass the reason to the listeners that show it.
 * @param {GameLog} log @param {string} why
 */
function discardLog(log, why) {
  if (logs.get(log.id) !== log) return;
  logs.delete(log.id);
  finished.delete(log.id);
  gameResets.emit({ why, isOnScreen: log.id === idOnScreen });
}

/**
 * Watch a game on the server, starting from the first event that this tab lacks.
 * @param {string} id
 */
function catchUp(id) {
  return connection.request("watch", { game: id, since: logs.get(id)?.number ?? 0 });
}

/**
 * Subscribe to a live game of the player's. If this tab had seen the game end, tell the player that
 * the server was restored from a backup.
 * @param {string} id
 */
async function rejoin(id) {
  const hadEnded = finished.has(id);
  await catchUp(id);
  if (!hadEnded || !logs.has(id) || logs.get(id)?.ended) return;
  finished.delete(id);
  gameResets.emit({ why: `${RESTORED}, and a game of yours is live again.`, isOnScreen: false });
}

/** @type {Set<string> | null} the games that were under way when the page opened */
let liveAtLoad = null;

connection.welcomes.on(() => {
  for (const log of logs.values()) resumeWatching(log);
});

connection.liveGames.on((ids) => {
  liveAtLoad ??= new Set(ids);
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
    replaceLog(known);
  } else if (known?.apply(event)) {
    if (known.ended && ownColor(known)) finished.add(known.id);
    if (known.ended && known.id !== idOnScreen) logs.delete(known.id);
    gameChanges.emit(known);
  } else if (!known && event.type === "started") {
    const log = new GameLog(event);
    if (log.id !== idOnScreen && !isOwnAndLive(log)) return;
    logs.set(log.id, log);
    if (!requested.has(log.id))
      gameStarts.emit({ log, isResumed: liveAtLoad?.has(log.id) ?? false });
    gameChanges.emit(log);
  }
});
