// The section under a game's moves.

import { boardHelp } from "../board/help.js";
import { connection } from "../net/reconnection.js";
import { counted, termsPhrase } from "../rules/phrases.js";
import { button, copyButton } from "../ui/controls.js";
import { flexRow, h } from "../ui/dom.js";
import { notifyError } from "../ui/notices.js";
import { DOUBLE_CLICK_MS } from "../ui/presses.js";

/**
 * Create the section with a game's terms, buttons to resign, share and download it, and help.
 * @param {GameView} view
 */
export function aboutPanel(view) {
  const { log } = view;
  const isWatching = !view.own && !log.ended;
  const record = { href: `/api/games/${log.id}`, download: `voronoi-${log.id}.json` };
  return h(
    "div.about",
    h("p.muted", termsPhrase(log.started), isWatching && " · you are watching"),
    pairNote(log.started),
    flexRow(
      resignButtons(view),
      copyButton("Copy link", () => location.href),
      h("a.button", record, "Download"),
    ),
    boardHelp(view.game.arena),
  );
}

/**
 * Create the note that says whether this is game 1 or 2 of a pair (two games with colours swapped),
 * or return null for a single game.
 * @param {Started} started
 */
function pairNote({ leg, opening }) {
  if (!leg) return null;
  const fromOpening = opening.length ? `, from ${counted(opening.length, "random move")}` : "";
  return h(
    "p.muted",
    `Game ${leg.number} of a ${leg.rated ? "rated " : ""}pair${fromOpening}. `,
    leg.tournament && h("a", { href: `/tournaments/${leg.tournament}` }, "Its tournament"),
  );
}

/** Create the Abort and Resign buttons. Resigning asks for confirmation. @param {GameView} view */
function resignButtons(view) {
  const { log } = view;
  const canAbort = () => !log.areClocksRunning && log.started.no_show === "abort";
  /**
   * Ask the server to abort or resign the game, and show any error.
   * @param {"abort" | "resign"} type
   */
  const leave = (type) => connection.request(type, { game: log.id }).catch(notifyError);
  /**
   * Swap the Resign button for its confirmation buttons, or swap it back.
   * @param {boolean} isAsking
   */
  const askToConfirm = (isAsking) => {
    start.hidden = isAsking;
    yes.hidden = no.hidden = !isAsking;
    (isAsking ? no : start).focus();
    // Not every browser counts taps, so "Yes" is disabled until a double tap would be over.
    yes.ariaDisabled = "true";
    setTimeout(() => yes.removeAttribute("aria-disabled"), DOUBLE_CLICK_MS);
  };
  const abort = button("Abort", () => leave("abort"));
  const start = button("Resign", () => askToConfirm(true));
  const resign = () => yes.ariaDisabled || leave("resign");
  const yes = button("Yes, resign", resign, { class: "danger", hidden: true });
  const no = button("Play on", () => askToConfirm(false), { hidden: true });
  const element = h("span.leave", abort, start, no, yes);
  view.changes.on(() => {
    element.hidden = !view.own || log.ended !== null;
    abort.hidden = !canAbort();
  });
  return element;
}
