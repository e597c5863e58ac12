// One side's clock, which runs on the server's time.

import { connection } from "../net/reconnection.js";
import { SIDE_NAMES } from "../rules/game.js";
import { timePhrase } from "../rules/phrases.js";
import { h, setText } from "../ui/dom.js";

const LOW_MS = 20_000;

/** @param {View} view @param {Color} color
 * @param {import("../net/topic.js").Topic} ticks */
export function clock({ log, changes }, color, ticks) {
  const label = `${SIDE_NAMES[color]}’s clock`;
  const face = h("div", { class: "clock", role: "timer", "aria-label": label });
  function tick() {
    const ms = log.clock(color, connection.now());
    const tenths = ms < 10_000 ? `.${Math.floor(ms / 100) % 10}` : "";
    setText(face, timePhrase(ms) + tenths);
    face.classList.toggle("low", ms < LOW_MS && log.clocksRun && log.turn === color);
  }
  ticks.on(tick);
  changes.on(tick);
  return face;
}
