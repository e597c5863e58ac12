// What the server makes of the position on a free board.

import { askWorker, wouldHelpLiveGame } from "../net/analysis.js";
import { gameChanges } from "../net/games.js";
import { encode } from "../net/wire.js";
import { shareLabel } from "../rules/numerals.js";
import { positionList } from "../rules/phrases.js";
import { formatPosition, readFraction, readPosition } from "../rules/position.js";
import { button } from "../ui/controls.js";
import { h, update } from "../ui/dom.js";

const PAUSE_MS = 200; // so that a drag asks once
const LONGEST_QUERY = 7500;
const RESULTS = { win: "Black wins", tie: "it is a tie", loss: "White wins" };
const LEADS = { win: "Black is ahead", tie: "it is level", loss: "White is ahead" };

/** @param {import("./line.js").LineView} view @param {AbortSignal} until */
export function advicePanel(view, until) {
  const element = h("div", {
    class: "counsel",
    role: "status",
    "aria-label": "Advice",
    tabindex: 0,
  });
  let [asked, timer] = ["", 0];
  /** @param {string} text @param {HTMLElement[]} more */
  const say = (text, ...more) => update(element, [h("p", {}, text), ...more]);

  function refresh() {
    const { rules, moves } = view.game;
    const texts = moves.map((batch) => batch.map(formatPosition));
    const query = `${new URLSearchParams({ rules: encode(rules), moves: encode(texts) })}`;
    const isBarred = wouldHelpLiveGame(rules);
    const state = `${isBarred} ${view.turn}`;
    if (state === asked) return;
    asked = state;
    clearTimeout(timer);
    if (isBarred) {
      say("There is no advice while you have a live game under these rules.");
      view.suggest([]);
    } else if (!view.game.left("black")) say("The game is over. Drag a point, or take one back.");
    else if (query.length > LONGEST_QUERY) say("This position has too many digits for advice.");
    else {
      say("Working it out…");
      timer = setTimeout(() => load(query, state), PAUSE_MS);
    }
  }

  /** @param {string} query @param {string} state */
  async function load(query, state) {
    try {
      /** @type {Advice} */
      const advice = await askWorker(`analysis?${query}`, until);
      if (state === asked) show(advice);
    } catch (error) {
      const again = button("Try again", () => load(query, state));
      if (state === asked) say(/** @type {Error} */ (error).message, again);
    }
  }

  /** @param {Advice} advice */
  function show({ evaluation, best, best_is_proved: isProved, strategy }) {
    const proof = isProved ? "No move has a better result." : "A better one may exist.";
    const paper =
      strategy &&
      option(
        "The paper plays",
        strategy.points,
        `It says to ${strategy.why} (${strategy.source}).`,
      );
    element.replaceChildren(
      h("p", {}, evaluationPhrase(evaluation)),
      best ? option("Best reply ★", best.points, proof) : "",
      paper ?? h("p", { class: "muted" }, "None of the paper’s strategies applies here."),
    );
    view.suggest(best?.points.map(readPosition) ?? []);
  }

  /** @param {string} title @param {string[]} texts @param {string} detail */
  function option(title, texts, detail) {
    const batch = texts.map(readPosition);
    const labels = positionList(texts, view.game.markers);
    const play = button("Play", () => view.play(batch), { "aria-label": `Play: ${title}` });
    const text = h("div", { class: "text" }, `${title}: ${labels}`, h("small", {}, detail));
    return h("div", { class: "row" }, text, play);
  }

  view.changes.on(refresh);
  gameChanges.on(refresh, until);
  until.addEventListener("abort", () => clearTimeout(timer));
  return element;
}

/** @param {Evaluation} evaluation */
function evaluationPhrase({ outcome, proved, share, exact }) {
  if (!outcome) return "This position is too large to judge.";
  const size = share
    ? ` Black ends with ${exact ? "" : "about "}${shareLabel(readFraction(share))}.`
    : "";
  if (proved) return `Proved: with best play, ${RESULTS[outcome]}.${exact ? size : ""}`;
  return `Estimated: ${LEADS[outcome]}.${size}`;
}
