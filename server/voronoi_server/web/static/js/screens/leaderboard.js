// The screen at /leaderboard.

import { ARENAS } from "../arenas/arenas.js";
import { connection } from "../net/reconnection.js";
import { capitalised } from "../rules/phrases.js";
import { h } from "../ui/dom.js";
import {
  provisionalMark,
  rankedRow,
  ratingChange,
  ratingText,
  scrollingTable,
} from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

const ABOUT =
  "Ratings come from rated pairs: two games with colours swapped. Claim a name, and tick “Rated” " +
  "in the options. A question mark means that a rating is still uncertain. A provisional one " +
  "has fewer than three opponents behind it, and ranks after the others.";

/**
 * Build the screen with the highest ratings in each arena.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export async function leaderboardScreen() {
  setTitle("Leaderboard");
  const cards = await Promise.all(Object.keys(ARENAS).map(arenaCard));
  const head = h("div", h("h1", "Leaderboard"), h("p.muted", ABOUT));
  return h("div.stack.medium", head, h("div.stack.halves", ...cards));
}

/** Fetch an arena's highest ratings, and create a card with their table. @param {string} arena */
async function arenaCard(arena) {
  const { ratings } = await connection.request("get_leaderboard", { arena });
  const rows = ratings.map((rating, index) =>
    rankedRow({ player: rating }, `${index + 1}`, [
      h("td", h("strong", ratingText(rating)), provisionalMark(rating)),
      h("td", ratingChange(rating)),
      h("td", `${rating.pairs}`),
    ]),
  );
  const table = scrollingTable(`Ratings on the ${arena}`);
  table.show(["#", "Player", "Rating", "Last", "Pairs"], rows);
  const empty = h("p.empty", `Nobody has played a rated pair on the ${arena} yet.`);
  return h("section.card", h("h2", capitalised(arena)), rows.length ? table.element : empty);
}
