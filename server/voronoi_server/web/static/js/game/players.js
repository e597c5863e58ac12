// The card that shows a game's two players.

import { connection } from "../net/reconnection.js";
import { COLORS, SIDE_NAMES } from "../rules/colors.js";
import { shareLabel } from "../rules/numerals.js";
import { timePhrase } from "../rules/phrases.js";
import { h, setText } from "../ui/dom.js";
import { playerLink, sideMark } from "../ui/listings.js";

const LOW_CLOCK_MS = 20_000;

/**
 * Create the card with both players' names, clocks, shares and points left, and a share bar.
 * @param {GameView} view
 */
export function playersPanel(view) {
  const whitePart = h("div");
  const bar = h("div.share-bar", whitePart);
  view.changes.on(() => {
    const { white } = view.game.territory().shares;
    bar.classList.toggle("unowned", !view.game.ply);
    whitePart.style.width = `${white.toNumber() * 100}%`;
  });
  const sides = COLORS.map((color) => sidePanel(view, color));
  return h("section.card.seats", { "aria-label": "Players" }, ...sides, bar);
}

/** Create one side's half of the players' card. @param {GameView} view @param {Color} color */
function sidePanel(view, color) {
  const { log } = view;
  const share = h("strong.share");
  const left = h("small");
  const name = h("div.name", sideMark(color), playerLink(log.started[color]));
  const side = h("small", SIDE_NAMES[color], view.own === color && " (you)");
  const sideAndClock = h("div.pair", side, clockFace(view, color));
  const element = h(`div.seat.${color}`, name, sideAndClock, h("div.pair", share, left));

  view.changes.on(() => {
    element.classList.toggle("to-move", log.turn === color);
    setText(share, view.game.ply ? shareLabel(view.game.territory().shares[color]) : "–");
    setText(left, `${view.game.left(color)} left`);
  });
  return element;
}

/**
 * Create one side's clock, which counts down by the server's time.
 * @param {GameView} view @param {Color} color
 */
function clockFace({ log, changes, ticks }, color) {
  const label = `${SIDE_NAMES[color]}’s clock`;
  const face = h("div.clock", { role: "timer", "aria-label": label });
  function updateClock() {
    const ms = log.clock(color, connection.now());
    const tenths = ms < 10_000 ? `.${Math.floor(ms / 100) % 10}` : "";
    setText(face, timePhrase(ms) + tenths);
    face.classList.toggle("low", ms < LOW_CLOCK_MS && log.areClocksRunning && log.turn === color);
  }
  ticks.on(updateClock);
  changes.on(updateClock);
  return face;
}
