// Keeps a copy of the lobby up to date.

import { connection } from "./reconnection.js";

/**
 * Subscribe to the lobby until `signal` aborts, and call `show` with it after each change.
 * @param {(lobby: Lobby) => void} show @param {AbortSignal} signal
 */
export function watchLobby(show, signal) {
  /** @type {Lobby | null} */
  let lobby = null;
  connection.onSignedIn(async () => {
    lobby = await connection.request("get_lobby", { subscribe: true });
    show(lobby);
  }, signal);
  connection.events.on((update) => {
    if (!lobby || update.type !== "lobby_update") return;
    lobby = {
      counts: update.counts,
      players: applyChanges(lobby.players, update.players, update.players_gone, "name"),
      seeks: applyChanges(lobby.seeks, update.seeks, update.seeks_gone, "id"),
      games: applyChanges(lobby.games, update.games, update.games_gone, "id"),
    };
    show(lobby);
  }, signal);
  signal.addEventListener("abort", () => connection.request("get_lobby", { subscribe: false }));
}

/**
 * Return a list with the changed entries added or replaced, and the gone ones removed.
 * @template T @param {T[]} old @param {T[]} changed @param {string[]} gone @param {keyof T} key
 */
function applyChanges(old, changed, gone, key) {
  const entries = new Map([...old, ...changed].map((entry) => [String(entry[key]), entry]));
  for (const id of gone) entries.delete(id);
  return [...entries.values()];
}
