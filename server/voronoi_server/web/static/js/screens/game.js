// The screen at /games/ID.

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
import { statusPanel, statusPhrase } from "../game/status.js";
import { GameView } from "../game/view.js";
import { gameChanges, watchGame } from "../net/games.js";
import { connection } from "../net/reconnection.js";
import { shownName } from "../rules/phrases.js";
import { formatPosition } from "../rules/position.js";
import { announce, h } from "../ui/dom.js";

/**
 * Build the screen on which a game is played, watched or replayed.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export async function gameScreen(signal, id) {
  const log = await watchGame(id, signal);
  if (!log || signal.aborted) throw new Error(`There is no game ${id}.`);
  const view = new GameView(log);
  /** @param {Position[]} batch */
  const play = (batch) =>
    connection.request("move", {
      game: log.id,
      ply: log.moves.length,
      points: batch.map(formatPosition),
    });
  const draft = new Draft(view, play, { survivesReload: true });
  const { white, black, rules } = log.started;
  const status = statusPanel(view, draft);
  const notes = [firstGameNote(log.started), pairScore(view), ratingNote(view, signal)];
  status.append(absenceNote(view), ...notes.filter((note) => note !== null));
  const screen = h(
    `div.stack.game.on-${rules.arena}`,
    h("h1.unseen", `${shownName(white.name)} against ${shownName(black.name)}`),
    playersPanel(view),
    status,
    h("div.card.table", boardPanel(view, draft, signal), viewTools(view, draft)),
    movePanel(view, draft),
    h("div.card.record", movesPanel(view), reviewPanel(view, signal), aboutPanel(view)),
  );

  let announcedPly = Math.max(0, log.moves.length - 1);
  /** Tell a screen reader the moves not yet announced, whose turn it is, and the shares. */
  function announceMoves() {
    const moves = [...view.log.moves.keys()]
      .slice(announcedPly)
      .map((ply) => movePhrase(view.log.moves, ply));
    announcedPly = view.log.moves.length;
    const sentences = [...moves, `${statusPhrase(view)}.`, sharesPhrase(view.log.gameAt())];
    announce(sentences.join(" ").trim());
  }

  gameChanges.on((changed) => {
    if (changed !== log) return view.changes.emit(); // another game may allow or bar the review
    view.refresh();
    if (log.turn || log.ended) announceMoves();
  }, signal);
  const timer = setInterval(() => view.ticks.emit(), 100);
  signal.addEventListener("abort", () => clearInterval(timer));
  addEventListener("keydown", (event) => stepByKey(view, event), { signal });
  /** Show the ply after the # of a finished game's address, or else the latest move. */
  const stepToAddress = () => {
    const ply = /^#(\d+)$/.exec(location.hash)?.[1];
    view.stepTo(ply && log.ended ? Number(ply) : log.moves.length);
  };
  addEventListener("hashchange", stepToAddress, { signal });
  stepToAddress();
  announceMoves();
  return screen;
}

/**
 * Step through the moves on a left or right arrow key, unless the key has another use just now.
 * @param {GameView} view @param {KeyboardEvent} event
 */
function stepByKey(view, event) {
  const direction = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
  const isHandled = event.defaultPrevented || event.target instanceof HTMLInputElement;
  if (!direction || isHandled || event.altKey || event.metaKey || view.canMove) return;
  view.stepTo(view.game.ply + direction);
}
