// The server's review of both sides' moves in a finished game.

import { fetchAnalysis, wouldHelpLiveGame } from "../net/worker.js";
import { positionList } from "../rules/phrases.js";
import { analysisLink } from "../study/links.js";
import { button, linkButton } from "../ui/controls.js";
import { flexRow, h, setChildren } from "../ui/dom.js";

/**
 * Create the mark for a reviewed move's grade, from "best" to "blunder", or return null if the move
 * has no grade.
 * @param {Verdict} verdict
 */
export function gradeMark({ grade, sign, proved }) {
  if (!grade) return null;
  const words = grade === "given" ? grade : `${grade}, ${proved ? "proved" : "estimated"}`;
  const attributes = { class: `grade ${grade}`, role: "img", "aria-label": words, title: words };
  return h("span", attributes, sign || grade);
}

/**
 * Create the section that fetches and shows a game's review once the game is over.
 * @param {GameView} view @param {AbortSignal} signal
 */
export function reviewPanel(view, signal) {
  const { log } = view;
  const body = h("div", { "aria-live": "polite" });
  const element = h("section.review", h("h2", "Review"), body);
  let isRequested = false;

  async function loadReview() {
    isRequested = true;
    setChildren(body, [h("p", "Working it out…")]);
    try {
      view.review = await fetchAnalysis(`games/${log.id}/review`, signal);
      view.changes.emit();
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      setChildren(body, [h("p", message), button("Try again", loadReview)]);
    }
  }

  view.changes.on(() => {
    element.hidden = !log.ended || !log.moves.length;
    if (element.hidden) return;
    if (wouldHelpLiveGame(log.started.rules)) {
      setChildren(body, [h("p", "It opens once your live game under these rules is over.")]);
      if (!view.review) return;
      [view.review, isRequested] = [null, false];
      view.changes.emit();
    } else if (view.review) {
      const analyse = flexRow(linkButton(analysisLink(view.game), "Analyse this position"));
      setChildren(body, [reviewSummary(view, view.review), moveComment(view), analyse]);
    } else if (!isRequested) loadReview();
  });
  return element;
}

/**
 * Create the summary of a finished game's analysis, with links to the move at which the game turned
 * and to the last two moves that missed a win.
 * @param {GameView} view @param {Review} review
 */
function reviewSummary(view, { summary, turning_point: turningPly, plies }) {
  const missed = plies.filter(({ ply, missed_win }) => missed_win && ply !== turningPly).slice(-2);
  /**
   * Create a link that shows the board after the move with index `ply`, which `what` describes.
   * @param {number} ply @param {string} what
   */
  const link = (ply, what) =>
    button(`See move ${ply + 1}, ${what}`, () => view.stepTo(ply + 1), { class: "link" });
  const turning = turningPly !== null && link(turningPly, "the turning point");
  const missedLinks = missed.map(({ ply }) => link(ply, "a missed win"));
  return h("div", h("p", summary), flexRow(turning, ...missedLinks));
}

/**
 * Create the review's comment on the move on screen, or return null if there is none.
 * @param {GameView} view
 */
function moveComment({ verdict, game }) {
  if (!verdict) return null;
  const better = verdict.better && positionList(verdict.better.points, game.stones);
  const note = better && ` ★ marks the better move: ${better}.`;
  return h("p.comment", h("strong", `Move ${verdict.ply + 1}. `), verdict.comment, note);
}
