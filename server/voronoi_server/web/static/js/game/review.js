// What the analysis library makes of Black's moves, once the game is over.

import { fetchApi } from "../net/wire.js";
import { positionLabel, shareLabel } from "../rules/numerals.js";
import { readFraction, readPosition } from "../rules/position.js";
import { button } from "../ui/controls.js";
import { h, update } from "../ui/dom.js";

const OUTCOMES = { win: "Black wins", tie: "it is a tie", loss: "Black loses" };

/** @param {MoveReview} move */
export function gradeOf({ losing, points }) {
  if (losing) return { kind: "losing", sign: "??", words: "is a losing move" };
  if (points.every((point) => point.followed)) {
    return { kind: "sound", sign: "✓", words: "follows the strategy" };
  }
  return { kind: "stray", sign: "?!", words: "leaves the strategy" };
}

/** @param {View} view */
export function reviewPanel(view) {
  const body = h("div", { "aria-live": "polite" });
  const element = h("section", { class: "review" }, h("h2", {}, "Review of Black’s play"), body);
  let isAsked = false;

  async function load() {
    isAsked = true;
    update(body, [h("p", {}, "Working it out…")]);
    try {
      view.review = await fetchApi(`games/${view.log.id}/review`);
      view.changes.tell();
    } catch (error) {
      update(body, [h("p", {}, /** @type {Error} */ (error).message), button("Try again", load)]);
    }
  }

  view.changes.on(() => {
    element.hidden = !view.log.ended || view.log.moves.length < 2;
    if (!element.hidden && !isAsked) load();
    if (view.review) update(body, [overview(view, view.review), comment(view, view.review)]);
  });
  return element;
}

/** @param {View} view @param {Review} review */
function overview(view, { moves }) {
  const sound = moves.filter((move) => gradeOf(move).kind === "sound").length;
  const slip = moves.find((move) => move.losing) ?? moves.find((m) => gradeOf(m).kind === "stray");
  const show = () => slip && view.stepTo(slip.ply + 1);
  const label =
    slip && `See move ${slip.ply + 1}, ${slip.losing ? "which loses" : "the first that did not"}.`;
  const text = `${sound} of ${moves.length} moves followed the strategy. `;
  return h("p", {}, text, label && button(label, show, { class: "link" }));
}

/** @param {View} view @param {Review} review */
function comment({ verdict, game }, { last_batch: best }) {
  if (!verdict) return null;
  const stages = [...new Set(verdict.points.map((point) => point.stage))].join(", ");
  const better = verdict.points.flatMap(({ followed, suggestion }) =>
    followed || !suggestion ? [] : positionLabel(readPosition(suggestion), game.markers),
  );
  const isLast = !game.left("black");
  const sentences = [
    `Move ${verdict.ply + 1} ${gradeOf(verdict).words} (stage: ${stages}).`,
    better.length > 0 && `The strategy plays ${better.join(", ")}, marked ★.`,
    verdict.after && !isLast && `With best play from here, ${OUTCOMES[verdict.after]}.`,
    best && isLast && `The best last move gives Black ${shareLabel(readFraction(best.share))}.`,
  ];
  return h("p", {}, sentences.filter(Boolean).join(" "));
}
