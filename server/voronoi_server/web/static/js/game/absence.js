// The note about a player who has left a live game.

import { connection } from "../net/reconnection.js";
import { shownName, timePhrase } from "../rules/phrases.js";
import { button } from "../ui/controls.js";
import { announce, h, setText } from "../ui/dom.js";
import { notifyError } from "../ui/notices.js";

const PLAY_ON = "Play on: if they stay away, you can claim the win.";
const RELOAD_MS = 1500; // an absence as short as a reload is not shown

/**
 * Create the note that a player has left, with a countdown and a button to claim the win.
 * @param {GameView} view
 */
export function absenceNote({ log, own, ticks }) {
  const text = h("span");
  const send = () => connection.request("claim", { game: log.id }).catch(notifyError);
  const claim = button("Claim the win", send, { class: "primary" });
  const element = h("div.lesson.absence", { hidden: true }, text, claim);

  ticks.on(() => {
    const now = connection.now();
    const absence = [...log.absences.values()].find(
      ({ color, since }) => color !== own && now - (since ?? now) > RELOAD_MS,
    );
    const [wasHidden, wasClaimable] = [element.hidden, !claim.hidden];
    element.hidden = !absence || log.ended !== null;
    if (!absence || element.hidden) return;
    const dueAt = own ? log.claimableAt(absence) : null;
    const gone = `${shownName(log.started[absence.color].name)} has left.`;
    const waiting =
      dueAt && dueAt > now && `You can claim the win in ${timePhrase(dueAt - now + 999)}.`;
    const early = own && !dueAt && log.areClocksRunning && PLAY_ON;
    setText(text, `${gone} ${waiting || early || ""}`.trim());
    claim.hidden = !dueAt || dueAt > now;
    if (wasHidden) announce(text.textContent ?? "");
    if (!claim.hidden && (wasHidden || !wasClaimable)) announce("You can claim the win now.");
  });
  return element;
}
