// One game: to play, to watch, or to replay.

import { boardPanel } from "../board/board.js";
import { Draft } from "../board/draft.js";
import { movePhrase, sharesPhrase } from "../board/speech.js";
import { movePanel, viewTools } from "../board/tools.js";
import { aboutPanel } from "../game/about.js";
import { absenceNote } from "../game/absence.js";
import { movesPanel } from "../game/moves.js";
import { firstGameNote, pairScore, ratingNote } from "../game/pair.js";
import { playersPanel } from "../game/players.js";
import { reviewPanel } from "../game/review.js";
import { situation, statusPanel } from "../game/status.js";
import { View } from "../game/view.js";
import { follow, gameChanges } from "../net/games.js";
import { connection } from "../net/reconnection.js";
import { shownName } from "../rules/phrases.js";
import { formatPosition } from "../rules/position.js";
import { announce, h } from "../ui/dom.js";

/** @type {import("../ui/navigation.js").ScreenBuilder} */
export async function gameScreen(until, id) {
  const log = await follow(id, until);
  if (!log || until.aborted) throw new Error(`There is no game ${id}.`);
  const view = new View(log);
  /** @param {Position[]} batch */
  const play = (batch) =>
    connection.request("move", {
      game: log.id,
      ply: log.moves.length,
      points: batch.map(formatPosition),
    });
  const draft = new Draft(view, play, { isKept: true });
  const { white, black, rules } = log.started;
  const status = statusPanel(view, draft);
  const notes = [firstGameNote(log.started), pairScore(view), ratingNote(view, until)];
  status.append(absenceNote(view), ...notes.filter((note) => note !== null));
  const screen = h(
    "div",
    { class: `stack game on-${rules.arena}` },
    h("h1", { class: "unseen" }, `${shownName(white.name)} against ${shownName(black.name)}`),
    playersPanel(view),
    status,
    h("div", { class: "card table" }, boardPanel(view, draft, until), viewTools(view, draft)),
    movePanel(view, draft),
    h(
      "div",
      { class: "card record" },
      movesPanel(view),
      reviewPanel(view, until),
      aboutPanel(view),
    ),
  );

  let told = Math.max(0, log.moves.length - 1);
  function tell() {
    const moves = [...view.log.moves.keys()]
      .slice(told)
      .map((ply) => movePhrase(view.log.moves, ply));
    told = view.log.moves.length;
    announce([...moves, `${situation(view)}.`, sharesPhrase(view.log.gameAt())].join(" ").trim());
  }

  gameChanges.on((changed) => {
    if (changed !== log) return view.changes.tell(); // which may allow the review, or forbid it
    view.refresh();
    if (log.turn || log.ended) tell();
  }, until);
  const timer = setInterval(() => view.ticks.tell(), 100);
  until.addEventListener("abort", () => clearInterval(timer));
  addEventListener("keydown", (event) => stepByKey(view, event), { signal: until });
  const stepToAddress = () => {
    const ply = /^#(\d+)$/.exec(location.hash)?.[1];
    view.stepTo(ply && log.ended ? Number(ply) : log.moves.length);
  };
  addEventListener("hashchange", stepToAddress, { signal: until });
  stepToAddress();
  tell();
  return screen;
}

/** The arrows step through the moves wherever they have no other use.
 * @param {View} view @param {KeyboardEvent} event */
function stepByKey(view, event) {
  const way = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
  const isTaken = event.defaultPrevented || event.target instanceof HTMLInputElement;
  if (!way || isTaken || event.altKey || event.metaKey || view.canMove) return;
  view.stepTo(view.game.ply + way);
}
