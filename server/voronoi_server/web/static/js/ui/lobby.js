// The lobby on the home screen, which the server keeps up to date.

import { connection } from "../net/reconnection.js";
import { offerPhrase, termsPhrase } from "../rules/phrases.js";
import { button } from "./controls.js";
import { h, setText } from "./dom.js";
import { gameRow, playerLink, rowText, setRows } from "./listings.js";
import { acceptOffer, notifyError } from "./notices.js";

/**
 * Create the lobby's three live lists: open seeks, live games, and the players online.
 * @param {(player: Player) => void} challenge @param {AbortSignal} signal
 */
export function lobbyLists(challenge, signal) {
  const seeks = listCard("Open seeks", "Nobody is waiting. Find an opponent, and you will be.");
  const games = listCard("Live games", "No game is under way.");
  const players = listCard("Online", "Nobody is here.");

  const you = () => h("span.tag", "you");

  /**
   * Create the row for a seek, with a Join button unless the seek is the user's own.
   * @param {Offer} offer
   */
  function seekRow(offer) {
    const attributes = { "aria-label": `Join ${offer.by.name}`, "data-offer": offer.id };
    const join = button("Join", () => acceptOffer(offer.id).catch(notifyError), attributes);
    const isOwn = connection.isSelf(offer.by.name);
    const text = rowText(playerLink(offer.by), (isOwn ? termsPhrase : offerPhrase)(offer));
    return h("li.row", text, isOwn ? you() : join);
  }

  /**
   * Create the row for a player, with a Challenge button unless the player is the user.
   * @param {Player} player
   */
  function playerRow(player) {
    const attributes = { "aria-label": `Challenge ${player.name}` };
    const action = button("Challenge", () => challenge(player), attributes);
    const end = connection.isSelf(player.name) ? you() : action;
    return h("li.row", rowText(playerLink(player), ""), end);
  }

  watchLobby((lobby) => {
    const peopleFirst = [...lobby.players].sort((a, b) => Number(a.bot) - Number(b.bot));
    const live = lobby.games.map((game) => gameRow(game, termsPhrase(game), null));
    seeks.show(lobby.counts.seeks, lobby.seeks.map(seekRow));
    games.show(lobby.counts.games, live.reverse());
    players.show(Math.max(lobby.counts.players, peopleFirst.length), peopleFirst.map(playerRow));
  }, signal);
  return h("div.stack.lobby", seeks.element, games.element, players.element);
}

/**
 * Create a card with a title, a count and a list. `show` sets the count and the rows.
 * @param {string} title @param {string} ifEmpty
 */
function listCard(title, ifEmpty) {
  const count = h("span.count");
  const list = h("ul.rows", h("li.empty", "Loading…"));
  const heading = h("h2", `${title} `, count);
  return {
    element: h("section.card", { "aria-label": title }, heading, list),
    /** @param {number} total @param {HTMLElement[]} rows */
    show(total, rows) {
      setText(count, total ? String(total) : "");
      setRows(list, rows, ifEmpty);
    },
  };
}

/**
 * Subscribe to the lobby until `signal` aborts, and call `show` with it after each change.
 * @param {(lobby: Lobby) => void} show @param {AbortSignal} signal
 */
function watchLobby(show, signal) {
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
