// The rows, tables and labels with which screens list players, games and ratings.

import { connection } from "../net/reconnection.js";
import { COLORS, SIDE_NAMES } from "../rules/colors.js";
import { isDeleted, shownName, signed } from "../rules/phrases.js";
import { h, setChildren } from "./dom.js";

/**
 * Create a link to a player's profile, with a tag for a bot. A deleted player gets no link.
 * @param {{name: string, bot?: boolean}} player
 */
export function playerLink({ name, bot }) {
  const anchor = isDeleted(name)
    ? h("span.muted", shownName(name))
    : h("a", { href: `/players/${encodeURIComponent(name)}` }, name);
  return h("span.player", anchor, bot && h("span.tag", "bot"));
}

/**
 * Create the small symbol of a colour: a disc for White or a diamond for Black, as on the board.
 * @param {Color} color
 */
export function sideMark(color) {
  return h(`span.mark.${color}`, { role: "img", "aria-label": SIDE_NAMES[color] });
}

/**
 * Create a list row that links to a game and names its players, with `end` at its right.
 * @param {GameSummary} game @param {string} detail @param {Child} end
 */
export function gameRow(game, detail, end) {
  const sides = COLORS.map((color) => h("span", sideMark(color), shownName(game[color].name)));
  return linkRow(`/games/${game.id}`, h("span.sides", ...sides), detail, end);
}

/**
 * Create a list row that is a link, with a title, a line of detail, and `end` at its right.
 * @param {string} href @param {Child} title @param {string} detail @param {Child} end @param {Attributes} attributes
 */
export function linkRow(href, title, detail = "", end = null, attributes = {}) {
  return h("li", h("a.row", { href, ...attributes }, rowText(title, detail), end));
}

/**
 * Create the text of a list row: a title above a smaller line of detail.
 * @param {Child} title @param {string} detail
 */
export function rowText(title, detail) {
  return h("div.text", h("div", title), detail && h("small", detail));
}

/**
 * Replace a list's rows, or show the text `ifEmpty` if there are none.
 * @param {HTMLElement} list @param {Element[]} rows @param {string} ifEmpty
 */
export function setRows(list, rows, ifEmpty) {
  setChildren(list, rows.length ? rows : [h("li.empty", ifEmpty)]);
}

/**
 * Create an empty table that scrolls sideways on a narrow screen. `show` sets its column titles and
 * its rows.
 * @param {string} label
 */
export function scrollingTable(label) {
  const [head, body] = [h("thead"), h("tbody")];
  const region = { class: "scroller", role: "group", tabindex: 0, "aria-label": label };
  return {
    element: h("div", region, h("table", head, body)),
    /** @param {string[]} titles @param {HTMLElement[]} rows */
    show(titles, rows) {
      setChildren(head, [h("tr", ...titles.map((title) => h("th", { scope: "col" }, title)))]);
      setChildren(body, rows);
    },
  };
}

/**
 * Create a table row of a rank, a player and more cells. The user's own row is highlighted.
 * @param {{player: {name: string, bot?: boolean}, withdrawn?: boolean}} entry
 * @param {string} rank @param {HTMLElement[]} cells
 */
export function rankedRow({ player, withdrawn }, rank, cells) {
  const note = withdrawn && h("span.tag", "withdrew");
  return h(
    "tr",
    { class: connection.isSelf(player.name) && "own" },
    h("td", rank),
    h("th", { scope: "row" }, playerLink(player), note),
    ...cells,
  );
}

/**
 * Format a rating as a whole number, with a question mark while it is uncertain.
 * @param {Rating} rating
 */
export function ratingText({ rating, deviation }) {
  return `${Math.round(rating)}${deviation > 110 ? "?" : ""}`;
}

/**
 * Create the label "provisional" for a rating that rests on too few opponents, or return false for
 * any other.
 * @param {Rating} rating
 */
export function provisionalMark({ provisional }) {
  return provisional && h("small.provisional", "provisional");
}

/** Create the coloured label for a rating's latest change, like "+12". @param {Rating} rating */
export function ratingChange({ change }) {
  return h(change < 0 ? "span.down" : "span.up", signed(change));
}
