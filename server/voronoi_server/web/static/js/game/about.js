// A game's terms, the ways to leave it or keep it, and help.

import { boardHelp } from "../board/help.js";
import { connection } from "../net/reconnection.js";
import { counted, termsPhrase } from "../rules/phrases.js";
import { button, copyButton } from "../ui/controls.js";
import { h, line } from "../ui/dom.js";
import { report } from "../ui/notices.js";
import { DOUBLE_MS } from "../ui/presses.js";

/** @param {View} view */
export function aboutPanel(view) {
  const { log } = view;
  const isWatching = !view.own && !log.ended;
  const record = { href: `/api/games/${log.id}`, download: `voronoi-${log.id}.json` };
  return h(
    "div",
    { class: "about" },
    h("p", { class: "muted" }, termsPhrase(log.started), isWatching && " · you are watching"),
    pairNote(log.started),
    line(
      resignButtons(view),
      copyButton("Copy link", () => location.href),
      h("a", { class: "button", ...record }, "Download"),
    ),
    boardHelp(view.game.arena),
  );
}

/** @param {Started} started */
function pairNote({ leg, opening }) {
  if (!leg) return null;
  const drawn = opening.length ? `, from ${counted(opening.length, "random move")}` : "";
  return h(
    "p",
    { class: "muted" },
    `Game ${leg.number} of a ${leg.rated ? "rated " : ""}pair${drawn}. `,
    leg.tournament && h("a", { href: `/tournaments/${leg.tournament}` }, "Its tournament"),
  );
}

/** Resigning takes a second press. @param {View} view */
function resignButtons(view) {
  const { log } = view;
  const canAbort = () => !log.clocksRun && log.started.no_show === "abort";
  /** @param {"abort" | "resign"} type */
  const leave = (type) => connection.request(type, { game: log.id }).catch(report);
  /** @param {boolean} isAsking */
  const ask = (isAsking) => {
    start.hidden = isAsking;
    yes.hidden = no.hidden = !isAsking;
    (isAsking ? no : start).focus();
    // Not every browser counts taps, so the answer waits until a double tap would be over.
    yes.ariaDisabled = "true";
    setTimeout(() => yes.removeAttribute("aria-disabled"), DOUBLE_MS);
  };
  const abort = button("Abort", () => leave("abort"));
  const start = button("Resign", () => ask(true));
  const yes = button("Yes, resign", () => yes.ariaDisabled || leave("resign"), {
    class: "danger",
    hidden: true,
  });
  const no = button("Play on", () => ask(false), { hidden: true });
  const element = h("span", { class: "leave" }, abort, start, no, yes);
  view.changes.on(() => {
    element.hidden = !view.own || log.ended !== null;
    abort.hidden = !canAbort();
  });
  return element;
}
