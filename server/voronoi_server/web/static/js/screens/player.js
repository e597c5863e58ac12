// The screen at /players/NAME.

import { offerGame } from "../net/offers.js";
import { connection } from "../net/reconnection.js";
import { capitalised, counted, datePhrase, resultPhrase, termsPhrase } from "../rules/phrases.js";
import { button, errorLine, linkButton } from "../ui/controls.js";
import { h, titleBar } from "../ui/dom.js";
import { gameRow, provisionalMark, ratingChange, ratingText, setRows } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";
import { gameOptions } from "../ui/options.js";

/**
 * Build a player's profile: their ratings, their games, and a way to challenge them.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export async function playerScreen(signal, name) {
  const { player, online, created_at, ratings } = await connection.request("get_profile", {
    player: name,
  });
  const games = await historyCard(player.name);
  if (!signal.aborted) setTitle(player.name);
  const isSelf = connection.isSelf(player.name);
  const kind = player.house ? "House bot" : player.bot ? "Bot" : player.guest && "Guest";
  const facts = [kind, online ? "Online" : "Offline", `Joined ${datePhrase(created_at)}`];
  const options = gameOptions();
  const { error, attempt } = errorLine();
  const challenge = () => offerGame("challenge", { ...options.read(player.bot), to: player.name });
  const canChallenge = online && !isSelf;
  const head = h(
    "section.card",
    titleBar(
      player.name,
      canChallenge && button("Challenge", () => attempt(challenge), { class: "primary" }),
      isSelf && linkButton("/account", "Account"),
    ),
    h("p.muted", facts.filter(Boolean).join(" · ")),
    ratings.length > 0 && h("ul.flex-row.ratings", ...ratings.map(ratingTile)),
    error,
    canChallenge && options.element,
  );
  return h("div.stack.medium", head, games);
}

/** Create the tile for a player's rating in one arena. @param {Rating} rating */
function ratingTile(rating) {
  return h(
    "li",
    h("small", `${capitalised(rating.arena)} rating`),
    h("div", h("strong", ratingText(rating)), " ", ratingChange(rating)),
    h("small", `± ${Math.round(2 * rating.deviation)}, from ${counted(rating.pairs, "pair")}`),
    provisionalMark(rating),
  );
}

/**
 * Fetch a player's latest games, and create a card that lists them and can load older ones.
 * @param {string} name
 */
async function historyCard(name) {
  const list = h("ul.rows");
  const { error, attempt } = errorLine();
  const more = button("Older games", () => attempt(loadOlderGames));
  /** @type {string | null} */
  let before = null;

  async function loadOlderGames() {
    const page = await connection.request("get_history", { player: name, before });
    const rows = page.games.map((game) => historyRow(game, name));
    setRows(list, [...list.children, ...rows], "No games yet.");
    before = page.next;
    more.hidden = !before;
  }

  await loadOlderGames();
  return h("section.card", h("h2", "Games"), list, error, more);
}

/**
 * Create the row for a game in the history of the player `name`, tagged with their result.
 * @param {GameSummary} game @param {string} name
 */
function historyRow(game, name) {
  const { winner, reason } = game;
  const undecided = reason === "abort" ? "Aborted" : reason ? "Tie" : "Live";
  const word = winner ? (game[winner].name === name ? "Won" : "Lost") : undecided;
  const facts = [
    winner && resultPhrase(game),
    termsPhrase(game),
    game.leg?.rated && "rated",
    datePhrase(game.started_at),
  ];
  const badge = h(`span.tag.${word.toLowerCase()}`, word);
  return gameRow(game, facts.filter(Boolean).join(" · "), badge);
}
