// A pair of games: how the first went, the score of both, and what that did to the ratings.

import { keepFresh } from "../net/polling.js";
import { connection } from "../net/reconnection.js";
import { fetchApi } from "../net/wire.js";
import { COLORS, opponent } from "../rules/colors.js";
import { shareLabel } from "../rules/numerals.js";
import { ratingPhrase, resultPhrase, shownName } from "../rules/phrases.js";
import { readFraction } from "../rules/position.js";
import { pointsText } from "../tournament/phrases.js";
import { h, update } from "../ui/dom.js";
import { report } from "../ui/notices.js";

// Spectators get no event, so they ask. A pair that was aborted is never counted.
const MOST_TRIES = 5;

/** The second game of a pair opens as the first ends, so it tells how that went.
 * @param {Started} started */
export function firstGameNote({ leg }) {
  if (leg?.number !== 2) return null;
  const anchor = h("a", { href: `/games/${leg.pair}` }, "Game 1");
  const note = h("p", { class: "first-game" }, anchor);
  fetchApi(`games/${leg.pair}`).then(
    (record) => {
      const winner = record.winner ? ` (${shownName(record.players[record.winner])})` : "";
      note.append(
        h("span", {}, `: ${resultPhrase(record)}${winner}. The colours are swapped for this one.`),
      );
    },
    (error) => (error.code === "game_pruned" ? note.append(" has been pruned.") : report(error)),
  );
  return note;
}

/** The score, once both games are over. @param {View} view */
export function pairScore({ log, changes }) {
  const { leg } = log.started;
  if (!leg) return null;
  const element = h("div", { role: "status" });
  let isAsked = false;
  changes.on(async () => {
    if (!log.ended || isAsked) return;
    isAsked = true;
    const id = leg.number === 1 ? `${leg.pair}-2` : leg.pair;
    /** @type {Outcome | null} */
    const other = await fetchApi(`games/${id}`).catch(() => null);
    if (!other?.reason || [other.reason, log.ended.reason].includes("abort")) return;
    update(element, [h("p", { class: "lesson" }, scorePhrase(log.started, log.ended, other))]);
  });
  return element;
}

/** @param {Started} started @param {Outcome} own @param {Outcome} other with colours swapped */
function scorePhrase(started, own, other) {
  /** @param {Outcome} game @param {Color} color */
  const won = ({ winner }, color) => (winner ? Number(winner === color) : 0.5);
  const [white, black] = COLORS.map((color) => shownName(started[color].name));
  const points = COLORS.map((color) => pointsText(won(own, color) + won(other, opponent(color))));
  const games = `The pair: ${white} ${points.join("–")} ${black}`;
  const [first, second] = [own.score, other.score];
  if (!first || !second) return `${games}.`;
  const shares = COLORS.map((color) =>
    shareLabel(
      readFraction(first[color])
        .plus(readFraction(second[opponent(color)]))
        .times(1, 2),
    ),
  );
  return `${games} in games, and ${shares.join(" to ")} in territory.`;
}

/** @param {View} view @param {AbortSignal} until */
export function ratingNote({ log, changes }, until) {
  const { leg } = log.started;
  if (!leg?.rated) return null;
  const element = h("div", { role: "status" });
  let tries = 0;

  const load = async () => {
    tries += 1;
    /** @type {{changes: RatingChange[]}} */
    const pair = await fetchApi(`pairs/${leg.pair}`).catch(() => ({ changes: [] }));
    if (!pair.changes.length) return leg.number === 2 && tries < MOST_TRIES;
    update(element, [h("p", { class: "lesson" }, ratingPhrase(pair.changes))]);
    return false;
  };

  changes.on(() => log.ended && !tries && keepFresh(load, until));
  connection.welcomes.on(() => log.ended && load(), until);
  connection.events.on(
    (news) => news.type === "rated" && news.result.pair === leg.pair && load(),
    until,
  );
  return element;
}
