// A tournament's standings, its crosstable, and the rows for its pairs.

import { shownName } from "../rules/phrases.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { rankedRow, rowText } from "../ui/listings.js";
import { pointsText } from "./phrases.js";

/** @typedef {ReturnType<typeof import("../ui/listings.js").scrollingTable>} Table */

const STANDINGS_TITLES = ["#", "Player", "Points", "W–T–L", "Territory"];
export const CROSSTABLE_SIZE = 64;

/**
 * Fill a table with a tournament's standings. With `remove`, entrants have a Remove button.
 * @param {Table} table @param {Tournament} tournament @param {((name: string) => void) | null} remove
 */
export function showStandings(table, { standings }, remove) {
  const rows = standings.map((placing) => standingRow(placing, remove));
  table.show(remove ? [...STANDINGS_TITLES, "Entry"] : STANDINGS_TITLES, rows);
}

/**
 * Create one entrant's row in the standings, with a Remove button if `remove` is given.
 * @param {Placing} placing @param {((name: string) => void) | null} remove
 */
function standingRow(placing, remove) {
  const { name } = placing.player;
  const attributes = { "aria-label": `Remove ${name}` };
  const removeButton =
    remove && !placing.withdrawn && button("Remove", () => remove(name), attributes);
  const { rank, points, wins, ties, losses, byes, territory } = placing;
  return rankedRow(placing, `${rank}`, [
    h("td", h("strong", pointsText(points))),
    h("td", `${wins}–${ties}–${losses}`, byes > 0 && h("small", ` + ${byes} bye`)),
    h("td", territory.toFixed(3)),
    ...(remove ? [h("td.remove", removeButton)] : []),
  ]);
}

/**
 * Fill a table with the score that each of a tournament's leading entrants made against each other
 * one. A click on a score calls `pick` with the two names.
 * @param {Table} table @param {Tournament} tournament @param {(names: string[]) => void} pick
 */
export function showCrosstable(table, { standings, crosstable }, pick) {
  const shown = standings.slice(0, CROSSTABLE_SIZE);
  const names = shown.map(({ player }) => player.name);
  // These are Maps, because a player may be called "constructor".
  const rows = new Map(
    Object.entries(crosstable).map(([n, row]) => [n, new Map(Object.entries(row))]),
  );

  /**
   * Create the table cell for the tournament score that `name` made against `other`.
   * @param {string} name @param {string} other
   */
  function cell(name, other) {
    const [won, lost] = [rows.get(name)?.get(other), rows.get(other)?.get(name) ?? 0];
    if (won === undefined) return h(name === other ? "td.cell.diagonal" : "td.cell");
    const label = `${shownName(name)} took ${pointsText(won)} from ${shownName(other)}`;
    const kind = won > lost ? "won" : won < lost ? "lost" : "";
    const attributes = { class: kind, "aria-label": label, title: label };
    const score = button(pointsText(won), () => pick([name, other]), attributes);
    return h("td.cell", score);
  }

  const body = shown.map((placing, index) => {
    const cells = names.map((other) => cell(names[index], other));
    return rankedRow(placing, `${index + 1}`, cells);
  });
  table.show(["#", "Player", ...names.map((_, index) => `${index + 1}`)], body);
}

/**
 * Create the row for a pair of games or a bye, with its score and links to its games.
 * @param {TournamentPair} pair @param {boolean} hasRounds
 */
export function pairRow({ round, first, second, games, points }, hasRounds) {
  const score = points ? points.map(pointsText).join(" – ") : "v";
  const title = h(
    "span",
    shownName(first),
    h("strong", second ? ` ${score} ` : ""),
    second && shownName(second),
  );
  const note = second ? (games.length ? !points && "playing" : "walkover") : "bye";
  const detail = [hasRounds && `Round ${round}`, note].filter(Boolean).join(" · ");
  const links = games.map((id, index) => {
    const isLive = !points && index === games.length - 1;
    const attributes = { class: isLive ? "button primary" : "button", href: `/games/${id}` };
    return h("a", attributes, isLive ? "Watch" : `Game ${index + 1}`);
  });
  return h("li.row", rowText(title, detail), ...links);
}
