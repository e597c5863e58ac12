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

/** @type {Topic<GameLog>} */
export const gameChanges = new Topic();
/** A live game of the player's that is new to this tab, and whether it is older than the page.
 * @type {Topic<{log: GameLog, resumed: boolean}>} */
export const gameStarts = new Topic();

/** @param {GameLog} log */
function isOwnAndLive(log) {
  return !log.ended && log.colorOf(connection.player?.name) !== null;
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
  asked.add(id);
  await catchUp(id).finally(() => asked.delete(id));
  return logs.get(id);
}

/** @param {string} id */
function catchUp(id) {
  return connection.request("watch", { game: id, since: logs.get(id)?.number ?? 0 });
}

/** @type {Set<string> | null} the games that were under way when the page opened */
let older = null;

connection.welcomes.on((welcome) => {
  older ??= new Set(welcome.games);
  const live = [...logs.values()].filter((log) => !log.ended).map((log) => log.id);
  for (const id of new Set([...live, ...welcome.games])) {
    // The server has lost a game only if its database was replaced.
    catchUp(id).catch(() => (id === onScreen ? location.reload() : logs.delete(id)));
  }
});

connection.events.on((event) => {
  if (!("number" in event)) return;
  const known = logs.get(event.game);
  if (known?.apply(event)) {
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
