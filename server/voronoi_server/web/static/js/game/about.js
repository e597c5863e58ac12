// A game's terms, the ways to leave it or keep it, and help.

import { boardHelp } from "../board/help.js";
import { connection } from "../net/reconnection.js";
import { fetchApi } from "../net/wire.js";
import { counted, resultPhrase, shownName, termsPhrase } from "../rules/phrases.js";
import { button, copyButton } from "../ui/controls.js";
import { h, line } from "../ui/dom.js";
import { report } from "../ui/notices.js";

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

/** The second game of a pair opens as the first ends, so it tells how that went.
 * @param {Started} started */
export function firstGameNote({ leg }) {
  if (leg?.number !== 2) return null;
  const anchor = h("a", { href: `/games/${leg.pair}` }, "Game 1");
  const note = h("p", { class: "first-game" }, anchor);
  fetchApi(`games/${leg.pair}`).then(
    (record) => {
      const winner = record.winner ? ` (${shownName(record.players[record.winner])})` : "";
      note.append(
        h("span", {}, `: ${resultPhrase(record)}${winner}. The colours are swapped for this one.`),
      );
    },
    (error) => (error.code === "game_pruned" ? note.append(" has been pruned.") : report(error)),
  );
  return note;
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
  };
  const abort = button("Abort", () => leave("abort"));
  const start = button("Resign", () => ask(true));
  const yes = button("Yes, resign", () => leave("resign"), { class: "danger", hidden: true });
  const no = button("Play on", () => ask(false), { hidden: true });
  const element = h("span", { class: "leave" }, abort, start, yes, no);
  view.changes.on(() => {
    element.hidden = !view.own || log.ended !== null;
    abort.hidden = !canAbort();
  });
  return element;
}
