// The lobby, kept current while somebody looks at it.

import { connection } from "./reconnection.js";

/** @param {(lobby: Lobby) => void} show @param {AbortSignal} until */
export function followLobby(show, until) {
  /** @type {Lobby | null} */
  let lobby = null;
  connection.whenever(async () => {
    lobby = await connection.request("get_lobby", { subscribe: true });
    show(lobby);
  }, until);
  connection.events.on((update) => {
    if (!lobby || update.type !== "lobby_update") return;
    lobby = {
      counts: update.counts,
      players: merged(lobby.players, update.players, update.players_gone, (each) => each.name),
      seeks: merged(lobby.seeks, update.seeks, update.seeks_gone, (each) => each.id),
      games: merged(lobby.games, update.games, update.games_gone, (each) => each.id),
    };
    show(lobby);
  }, until);
  until.addEventListener("abort", () => connection.request("get_lobby", { subscribe: false }));
}

/** @template T @param {T[]} old @param {T[]} changed @param {string[]} gone @param {(entry: T) => string} key */
function merged(old, changed, gone, key) {
  const entries = new Map([...old, ...changed].map((entry) => [key(entry), entry]));
  for (const id of gone) entries.delete(id);
  return [...entries.values()];
}
