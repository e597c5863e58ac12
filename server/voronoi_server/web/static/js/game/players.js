// The two sides: names, clocks, shares and points left.

import { link } from "../net/link.js";
import { COLORS, SIDE_NAMES } from "../rules/game.js";
import { shareLabel } from "../rules/numerals.js";
import { timePhrase } from "../rules/phrases.js";
import { h, setText } from "../ui/dom.js";
import { playerLink, sideMark } from "../ui/listings.js";

/** @import { Topic } from "../net/topic.js" */
/** @import { View } from "./view.js" */

const LOW_MS = 20_000;

/** @param {View} view @param {Topic} ticks */
export function playersPanel(view, ticks) {
  const whitePart = h("div");
  const bar = h("div", { class: "share-bar" }, whitePart);
  view.changes.on(() => {
    const { white } = view.game.territory().shares;
    bar.classList.toggle("unowned", !view.game.ply);
    whitePart.style.width = `${white.toNumber() * 100}%`;
  });
  const seats = COLORS.map((color) => seat(view, color, ticks));
  return h("section", { class: "card seats", "aria-label": "Players" }, ...seats, bar);
}

/** @param {View} view @param {Color} color @param {Topic} ticks */
function seat(view, color, ticks) {
  const { log } = view;
  const clock = h("div", {
    class: "clock",
    role: "timer",
    "aria-label": `${SIDE_NAMES[color]}’s clock`,
  });
  const share = h("strong", { class: "share" });
  const left = h("small");
  const name = h("div", { class: "name" }, sideMark(color), playerLink(log.started[color]));
  const side = h("small", {}, SIDE_NAMES[color], view.own === color && " (you)");
  const element = h(
    "div",
    { class: `seat ${color}` },
    name,
    h("div", { class: "pair" }, side, clock),
    h("div", { class: "pair" }, share, left),
  );

  function tick() {
    const ms = log.clock(color, link.now());
    const tenths = ms < 10_000 ? `.${Math.floor(ms / 100) % 10}` : "";
    setText(clock, timePhrase(ms) + tenths);
    clock.classList.toggle("low", ms < LOW_MS && log.clocksRun && log.turn === color);
  }

  ticks.on(tick);
  view.changes.on(() => {
    tick();
    element.classList.toggle("to-move", log.turn === color);
    setText(share, view.game.ply ? shareLabel(view.game.territory().shares[color]) : "–");
    setText(left, `${view.game.left(color)} left`);
  });
  return element;
}
