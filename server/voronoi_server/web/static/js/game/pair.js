// The notes on a pair of games: the first game's result, the pair's score, and the rating changes.

import { poll } from "../net/polling.js";
import { connection } from "../net/reconnection.js";
import { fetchApi } from "../net/wire.js";
import { COLORS, opponent } from "../rules/colors.js";
import { shareLabel } from "../rules/numerals.js";
import { ratingPhrase, resultPhrase, shownName } from "../rules/phrases.js";
import { readFraction } from "../rules/position.js";
import { pointsText } from "../tournament/phrases.js";
import { h, setChildren } from "../ui/dom.js";
import { notifyError } from "../ui/notices.js";

// Spectators get no "rated" event, so they poll. An aborted pair is never rated, hence a limit.
const MAX_TRIES = 5;

/**
 * Create the note that gives the first game's result in the second game of a pair, which opens as
 * soon as the first ends. Return null for any other game.
 * @param {Started} started
 */
export function firstGameNote({ leg }) {
  if (leg?.number !== 2) return null;
  const anchor = h("a", { href: `/games/${leg.pair}` }, "Game 1");
  const note = h("p.first-game", anchor);
  fetchApi(`games/${leg.pair}`).then(
    (record) => {
      const winner = record.winner ? ` (${shownName(record.players[record.winner])})` : "";
      const text = `: ${resultPhrase(record)}${winner}. The colours are swapped for this one.`;
      note.append(h("span", text));
    },
    (error) =>
      error.code === "game_pruned" ? note.append(" has been pruned.") : notifyError(error),
  );
  return note;
}

/**
 * Create the note that shows a pair's score once both games are over, or null for a single game.
 * @param {GameView} view
 */
export function pairScore({ log, changes }) {
  const { leg } = log.started;
  if (!leg) return null;
  const element = h("div", { role: "status" });
  let isRequested = false;
  changes.on(async () => {
    if (!log.ended || isRequested) return;
    isRequested = true;
    const id = leg.number === 1 ? `${leg.pair}-2` : leg.pair;
    /** @type {Outcome | null} */
    const other = await fetchApi(`games/${id}`).catch(() => null);
    if (!other?.reason || [other.reason, log.ended.reason].includes("abort")) return;
    setChildren(element, [h("p.lesson", scorePhrase(log.started, log.ended, other))]);
  });
  return element;
}

/**
 * Describe a pair's score in games and in territory, from the outcomes of its two games.
 * @param {Started} started @param {Outcome} own @param {Outcome} other with colours swapped
 */
function scorePhrase(started, own, other) {
  /**
   * Return a side's score in one game: 1 for a win, 0 for a loss, and 0.5 if nobody won.
   * @param {Outcome} game @param {Color} color
   */
  const won = ({ winner }, color) => (winner ? Number(winner === color) : 0.5);
  const [white, black] = COLORS.map((color) => shownName(started[color].name));
  const points = COLORS.map((color) => pointsText(won(own, color) + won(other, opponent(color))));
  const games = `The pair: ${white} ${points.join("–")} ${black}`;
  const [first, second] = [own.score, other.score];
  if (!first || !second) return `${games}.`;
  const shares = COLORS.map((color) => {
    const total = readFraction(first[color]).plus(readFraction(second[opponent(color)]));
    return shareLabel(total.times(1, 2));
  });
  return `${games} in games, and ${shares.join(" to ")} in territory.`;
}

/**
 * Create the note that shows the rating changes once a pair is rated, or null if it is unrated.
 * @param {GameView} view @param {AbortSignal} signal
 */
export function ratingNote({ log, changes }, signal) {
  const { leg } = log.started;
  if (!leg?.rated) return null;
  const element = h("div", { role: "status" });
  let tries = 0;

  /** Fetch and show the rating changes from a pair of games, and return whether to try again. */
  const load = async () => {
    tries += 1;
    /** @type {{changes: RatingChange[]}} */
    const pair = await fetchApi(`pairs/${leg.pair}`).catch(() => ({ changes: [] }));
    if (!pair.changes.length) return leg.number === 2 && tries < MAX_TRIES;
    setChildren(element, [h("p.lesson", ratingPhrase(pair.changes))]);
    return false;
  };

  changes.on(() => log.ended && !tries && poll(load, signal));
  connection.welcomes.on(() => log.ended && load(), signal);
  connection.events.on((event) => {
    if (event.type === "rated" && event.result.pair === leg.pair) load();
  }, signal);
  return element;
}
