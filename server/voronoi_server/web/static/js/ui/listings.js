// Players, games and tables, as every screen lists them.

import { connection } from "../net/reconnection.js";
import { SIDE_NAMES } from "../rules/colors.js";
import { isDeleted, shownName, signed } from "../rules/phrases.js";
import { h, update } from "./dom.js";

/** @param {{name: string, bot?: boolean}} player */
export function playerLink({ name, bot }) {
  const anchor = isDeleted(name)
    ? h("span", { class: "muted" }, shownName(name))
    : h("a", { href: `/players/${encodeURIComponent(name)}` }, name);
  return h("span", { class: "player" }, anchor, bot && h("span", { class: "tag" }, "bot"));
}

/** A disc for White and a diamond for Black, as on the board. @param {Color} color */
export function sideMark(color) {
  return h("span", { class: `mark ${color}`, role: "img", "aria-label": SIDE_NAMES[color] });
}

/** @param {GameSummary} game @param {string} detail @param {Child} end */
export function gameRow(game, detail, end) {
  const sides = h(
    "span",
    { class: "sides" },
    h("span", {}, sideMark("white"), shownName(game.white.name)),
    h("span", {}, sideMark("black"), shownName(game.black.name)),
  );
  return linkRow(`/games/${game.id}`, sides, detail, end);
}

/** @param {string} href @param {Child} title @param {string} detail @param {Child} end @param {Attributes} more */
export function linkRow(href, title, detail = "", end = null, more = {}) {
  return h("li", {}, h("a", { class: "row", href, ...more }, rowText(title, detail), end));
}

/** @param {Child} title @param {string} detail */
export function rowText(title, detail) {
  return h("div", { class: "text" }, h("div", {}, title), detail && h("small", {}, detail));
}

/** @param {string} text */
export function emptyRow(text) {
  return h("li", { class: "empty" }, text);
}

/** A table that scrolls sideways on a narrow screen. @param {string} label */
export function scrollingTable(label) {
  const [head, body] = [h("thead"), h("tbody")];
  const region = { class: "scroller", role: "group", tabindex: 0, "aria-label": label };
  return {
    element: h("div", region, h("table", {}, head, body)),
    /** @param {string[]} titles @param {HTMLElement[]} rows */
    show(titles, rows) {
      update(head, [h("tr", {}, ...titles.map((title) => h("th", { scope: "col" }, title)))]);
      update(body, rows);
    },
  };
}

/** @param {{player: {name: string, bot?: boolean}, withdrawn?: boolean}} entry
 * @param {string} rank @param {HTMLElement[]} cells */
export function rankedRow({ player, withdrawn }, rank, cells) {
  const note = withdrawn && h("span", { class: "tag" }, "withdrew");
  return h(
    "tr",
    { class: connection.isSelf(player.name) && "own" },
    h("td", {}, rank),
    h("th", { scope: "row" }, playerLink(player), note),
    ...cells,
  );
}

/** A rating that is still uncertain has a question mark. @param {Rating} rating */
export function ratingText({ rating, deviation }) {
  return `${Math.round(rating)}${deviation > 110 ? "?" : ""}`;
}

/** @param {Rating} rating */
export function provisionalMark({ provisional }) {
  return provisional && h("small", { class: "provisional" }, "provisional");
}

/** @param {Rating} rating */
export function ratingChange({ change }) {
  const kind = change < 0 ? "down" : "up";
  return h("span", { class: kind }, signed(change));
}
