// That a player has left, and claiming the game from them.

import { connection } from "../net/reconnection.js";
import { shownName, timePhrase } from "../rules/phrases.js";
import { button } from "../ui/controls.js";
import { announce, h, setText } from "../ui/dom.js";
import { report } from "../ui/notices.js";

const RELOAD_MS = 1500; // an absence as short as a reload is not worth a word

/** @param {View} view */
export function absenceNote({ log, own, ticks }) {
  const text = h("span");
  const send = () => connection.request("claim", { game: log.id }).catch(report);
  const claim = button("Claim the win", send, { class: "primary" });
  const element = h("div", { class: "lesson absence", hidden: true }, text, claim);

  ticks.on(() => {
    const now = connection.now();
    const absence = [...log.absences.values()].find(
      ({ color, since }) => color !== own && now - (since ?? now) > RELOAD_MS,
    );
    const [wasHidden, wasClaimable] = [element.hidden, !claim.hidden];
    element.hidden = !absence || log.ended !== null;
    if (!absence || element.hidden) return;
    const due = own ? log.claimableAt(absence) : null;
    const gone = `${shownName(log.started[absence.color].name)} has left.`;
    const waiting = due && due > now && `You can claim the win in ${timePhrase(due - now + 999)}.`;
    const early =
      own && !due && log.clocksRun && "Play on: if they stay away, you can claim the win.";
    setText(text, `${gone} ${waiting || early || ""}`.trim());
    claim.hidden = !due || due > now;
    if (wasHidden) announce(text.textContent ?? "");
    if (!claim.hidden && (wasHidden || !wasClaimable)) announce("You can claim the win now.");
  });
  return element;
}
