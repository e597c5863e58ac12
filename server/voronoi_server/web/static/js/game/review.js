// What the analysis library makes of both sides' moves, once the game is over.

import { askWorker, wouldHelpLiveGame } from "../net/analysis.js";
import { positionList } from "../rules/phrases.js";
import { analysisLink } from "../study/address.js";
import { button, linkButton } from "../ui/controls.js";
import { h, line, update } from "../ui/dom.js";

/** The mark that a move has in the list. @param {Verdict} verdict */
export function gradeMark({ grade, sign, proved }) {
  if (!grade) return null;
  const words = grade === "given" ? grade : `${grade}, ${proved ? "proved" : "estimated"}`;
  const names = { class: `grade ${grade}`, role: "img", "aria-label": words, title: words };
  return h("span", names, sign || grade);
}

/** @param {View} view @param {AbortSignal} until */
export function reviewPanel(view, until) {
  const { log } = view;
  const body = h("div", { "aria-live": "polite" });
  const element = h("section", { class: "review" }, h("h2", {}, "Review"), body);
  let isAsked = false;

  async function load() {
    isAsked = true;
    update(body, [h("p", {}, "Working it out…")]);
    try {
      view.review = await askWorker(`games/${log.id}/review`, until);
      view.changes.tell();
    } catch (error) {
      update(body, [h("p", {}, /** @type {Error} */ (error).message), button("Try again", load)]);
    }
  }

  view.changes.on(() => {
    element.hidden = !log.ended || !log.moves.length;
    if (element.hidden) return;
    if (wouldHelpLiveGame(log.started.rules)) {
      update(body, [h("p", {}, "It opens once your live game under these rules is over.")]);
      if (!view.review) return;
      [view.review, isAsked] = [null, false];
      view.changes.tell();
    } else if (view.review) {
      const analyse = line(linkButton(analysisLink(view.game), "Analyse this position"));
      update(body, [overview(view, view.review), comment(view), analyse]);
    } else if (!isAsked) load();
  });
  return element;
}

/** @param {View} view @param {Review} review */
function overview(view, { summary, turning_point: turn, plies }) {
  const missed = plies.filter(({ ply, missed_win }) => missed_win && ply !== turn).slice(-2);
  /** @param {number} ply @param {string} what */
  const link = (ply, what) =>
    button(`See move ${ply + 1}, ${what}`, () => view.stepTo(ply + 1), { class: "link" });
  return h(
    "div",
    {},
    h("p", {}, summary),
    line(
      turn !== null && link(turn, "the turning point"),
      ...missed.map(({ ply }) => link(ply, "a missed win")),
    ),
  );
}

/** @param {View} view */
function comment({ verdict, game }) {
  if (!verdict) return null;
  const better = verdict.better && positionList(verdict.better.points, game.markers);
  return h(
    "p",
    { class: "comment" },
    h("strong", {}, `Move ${verdict.ply + 1}. `),
    verdict.comment,
    better && ` ★ marks the better move: ${better}.`,
  );
}
