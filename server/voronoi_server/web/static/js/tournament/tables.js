// The rows of a tournament's standings, its crosstable and its pairs.

import { shownName } from "../rules/phrases.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { rankedRow, rowText } from "../ui/listings.js";
import { pointsText } from "./phrases.js";

/** @typedef {ReturnType<typeof import("../ui/listings.js").scrollingTable>} Table */

const STANDINGS = ["#", "Player", "Points", "W–T–L", "Territory"];
export const MOST_CROSSED = 64;

/** @param {Table} table @param {Tournament} tournament @param {((name: string) => void) | null} remove */
export function showStandings(table, { standings }, remove) {
  const rows = standings.map((placing) => standingRow(placing, remove));
  table.show(remove ? [...STANDINGS, "Entry"] : STANDINGS, rows);
}

/** @param {Placing} placing @param {((name: string) => void) | null} remove */
function standingRow(placing, remove) {
  const { name } = placing.player;
  const names = { "aria-label": `Remove ${name}` };
  const removal = remove && !placing.withdrawn && button("Remove", () => remove(name), names);
  const { rank, points, wins, ties, losses, byes, territory } = placing;
  return rankedRow(placing, `${rank}`, [
    h("td", {}, h("strong", {}, pointsText(points))),
    h("td", {}, `${wins}–${ties}–${losses}`, byes > 0 && h("small", {}, ` + ${byes} bye`)),
    h("td", {}, territory.toFixed(3)),
    ...(remove ? [h("td", { class: "remove" }, removal)] : []),
  ]);
}

/** @param {Table} table @param {Tournament} tournament @param {(names: string[]) => void} pick */
export function showCrosstable(table, { standings, crosstable }, pick) {
  const shown = standings.slice(0, MOST_CROSSED);
  const names = shown.map(({ player }) => player.name);
  // Maps, since a player may be called "constructor".
  const rows = new Map(
    Object.entries(crosstable).map(([n, row]) => [n, new Map(Object.entries(row))]),
  );

  /** @param {string} name @param {string} other */
  function cell(name, other) {
    const [won, lost] = [rows.get(name)?.get(other), rows.get(other)?.get(name) ?? 0];
    if (won === undefined) return h("td", { class: name === other ? "cell diagonal" : "cell" });
    const label = `${shownName(name)} took ${pointsText(won)} from ${shownName(other)}`;
    const kind = won > lost ? "won" : won < lost ? "lost" : "";
    const names = { class: kind, "aria-label": label, title: label };
    return h(
      "td",
      { class: "cell" },
      button(pointsText(won), () => pick([name, other]), names),
    );
  }

  const body = shown.map((placing, index) => {
    const cells = names.map((other) => cell(names[index], other));
    return rankedRow(placing, `${index + 1}`, cells);
  });
  table.show(["#", "Player", ...names.map((_, index) => `${index + 1}`)], body);
}

/** @param {TournamentPair} pair @param {boolean} hasRounds */
export function pairRow({ round, first, second, games, points }, hasRounds) {
  const score = points ? points.map(pointsText).join(" – ") : "v";
  const title = h(
    "span",
    {},
    shownName(first),
    h("strong", {}, second ? ` ${score} ` : ""),
    second && shownName(second),
  );
  const note = second ? (games.length ? !points && "playing" : "walkover") : "bye";
  const detail = [hasRounds && `Round ${round}`, note].filter(Boolean).join(" · ");
  const links = games.map((id, index) => {
    const isLive = !points && index === games.length - 1;
    const names = { class: isLive ? "button primary" : "button", href: `/games/${id}` };
    return h("a", names, isLive ? "Watch" : `Game ${index + 1}`);
  });
  return h("li", { class: "row" }, rowText(title, detail), ...links);
}
