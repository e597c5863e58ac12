// The two sides: names, clocks, shares and points left.

import { COLORS, SIDE_NAMES } from "../rules/game.js";
import { shareLabel } from "../rules/numerals.js";
import { h, setText } from "../ui/dom.js";
import { playerLink, sideMark } from "../ui/listings.js";
import { clock } from "./clocks.js";

/** @import { Topic } from "../net/topic.js" */

/** @param {View} view @param {Topic} ticks */
export function playersPanel(view, ticks) {
  const whitePart = h("div");
  const bar = h("div", { class: "share-bar" }, whitePart);
  view.changes.on(() => {
    const { white } = view.game.territory().shares;
    bar.classList.toggle("unowned", !view.game.ply);
    whitePart.style.width = `${white.toNumber() * 100}%`;
  });
  const sides = COLORS.map((color) => sidePanel(view, color, ticks));
  return h("section", { class: "card seats", "aria-label": "Players" }, ...sides, bar);
}

/** @param {View} view @param {Color} color @param {Topic} ticks */
function sidePanel(view, color, ticks) {
  const { log } = view;
  const share = h("strong", { class: "share" });
  const left = h("small");
  const name = h("div", { class: "name" }, sideMark(color), playerLink(log.started[color]));
  const side = h("small", {}, SIDE_NAMES[color], view.own === color && " (you)");
  const element = h(
    "div",
    { class: `seat ${color}` },
    name,
    h("div", { class: "pair" }, side, clock(view, color, ticks)),
    h("div", { class: "pair" }, share, left),
  );

  view.changes.on(() => {
    element.classList.toggle("to-move", log.turn === color);
    setText(share, view.game.ply ? shareLabel(view.game.territory().shares[color]) : "–");
    setText(left, `${view.game.left(color)} left`);
  });
  return element;
}
