// The lobby's three lists: open seeks, live games, and who is online.

import { followLobby } from "../net/lobby.js";
import { connection } from "../net/reconnection.js";
import { offerPhrase, termsPhrase } from "../rules/phrases.js";
import { button } from "./controls.js";
import { h, setText, update } from "./dom.js";
import { emptyRow, gameRow, playerLink, rowText } from "./listings.js";
import { accept, report } from "./notices.js";

/** @param {(player: Player) => void} challenge @param {AbortSignal} until */
export function lobbyLists(challenge, until) {
  const seeks = listCard("Open seeks", "Nobody is waiting. Find an opponent, and you will be.");
  const games = listCard("Live games", "No game is under way.");
  const players = listCard("Online", "Nobody is here.");

  const you = () => h("span", { class: "tag" }, "you");

  /** @param {Offer} offer */
  function seekRow(offer) {
    const names = { "aria-label": `Join ${offer.by.name}`, "data-offer": offer.id };
    const join = button("Join", () => accept(offer.id).catch(report), names);
    const isOwn = connection.isSelf(offer.by.name);
    const text = rowText(playerLink(offer.by), (isOwn ? termsPhrase : offerPhrase)(offer));
    return h("li", { class: "row" }, text, isOwn ? you() : join);
  }

  /** @param {Player} player */
  function playerRow(player) {
    const names = { "aria-label": `Challenge ${player.name}` };
    const action = button("Challenge", () => challenge(player), names);
    const end = connection.isSelf(player.name) ? you() : action;
    return h("li", { class: "row" }, rowText(playerLink(player), ""), end);
  }

  followLobby((lobby) => {
    const peopleFirst = [...lobby.players].sort((a, b) => Number(a.bot) - Number(b.bot));
    const live = lobby.games.map((game) => gameRow(game, termsPhrase(game), null));
    seeks.show(lobby.counts.seeks, lobby.seeks.map(seekRow));
    games.show(lobby.counts.games, live.reverse());
    players.show(Math.max(lobby.counts.players, peopleFirst.length), peopleFirst.map(playerRow));
  }, until);
  return h("div", { class: "stack lobby" }, seeks.element, games.element, players.element);
}

/** @param {string} title @param {string} ifEmpty */
function listCard(title, ifEmpty) {
  const count = h("span", { class: "count" });
  const list = h("ul", { class: "rows" }, emptyRow("Loading…"));
  const heading = h("h2", {}, `${title} `, count);
  return {
    element: h("section", { class: "card", "aria-label": title }, heading, list),
    /** @param {number} total @param {HTMLElement[]} rows */
    show(total, rows) {
      setText(count, total ? String(total) : "");
      update(list, rows.length ? rows : [emptyRow(ifEmpty)]);
    },
  };
}
