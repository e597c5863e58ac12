// The server's advice on the analysis board.

import { gameChanges } from "../net/games.js";
import { encode } from "../net/wire.js";
import { fetchAnalysis, wouldHelpLiveGame } from "../net/worker.js";
import { shareLabel } from "../rules/numerals.js";
import { positionList } from "../rules/phrases.js";
import { formatPosition, readFraction, readPosition } from "../rules/position.js";
import { button } from "../ui/controls.js";
import { h, setChildren } from "../ui/dom.js";

const DEBOUNCE_MS = 200; // so that a drag makes one request
const MAX_QUERY_LENGTH = 7500;
const RESULTS = { win: "Black wins", tie: "it is a tie", loss: "White wins" };
const LEADS = { win: "Black is ahead", tie: "it is level", loss: "White is ahead" };

/**
 * Create the panel that fetches and shows the evaluation and the best move as the board changes.
 * @param {import("./variation.js").VariationView} view @param {AbortSignal} signal
 */
export function advicePanel(view, signal) {
  const element = h("div.analysis-advice", { role: "status", "aria-label": "Advice", tabindex: 0 });
  let [currentState, timer] = ["", 0];
  /** @param {string} text @param {HTMLElement[]} more */
  const showMessage = (text, ...more) => setChildren(element, [h("p", text), ...more]);

  /** Schedule a request for advice if the board has changed, or say why there can be no advice. */
  function refresh() {
    const { rules, moves } = view.game;
    const texts = moves.map((batch) => batch.map(formatPosition));
    const query = `${new URLSearchParams({ rules: encode(rules), moves: encode(texts) })}`;
    const isBarred = wouldHelpLiveGame(rules);
    const state = `${isBarred} ${view.turnKey}`;
    if (state === currentState) return;
    currentState = state;
    clearTimeout(timer);
    if (isBarred) {
      showMessage("There is no advice while you have a live game under these rules.");
      view.suggest([]);
    } else if (!view.game.left("black"))
      showMessage("The game is over. Drag a point, or take one back.");
    else if (query.length > MAX_QUERY_LENGTH)
      showMessage("This position has too many digits for advice.");
    else {
      showMessage("Working it out…");
      timer = setTimeout(() => load(query, state), DEBOUNCE_MS);
    }
  }

  /**
   * Fetch and show the server's analysis of the board, unless the board has changed from `state`
   * meanwhile.
   * @param {string} query @param {string} state
   */
  async function load(query, state) {
    try {
      /** @type {Advice} */
      const advice = await fetchAnalysis(`analysis?${query}`, signal);
      if (state === currentState) showAdvice(advice);
    } catch (error) {
      const again = button("Try again", () => load(query, state));
      if (state === currentState) showMessage(/** @type {Error} */ (error).message, again);
    }
  }

  /**
   * Show the evaluation, the best move and the paper's move, and star the best move on the board.
   * @param {Advice} advice
   */
  function showAdvice({ evaluation, best, best_is_proved: isProved, strategy }) {
    const proof = isProved ? "No move has a better result." : "A better one may exist.";
    const reason = strategy && `It says to ${strategy.why} (${strategy.source}).`;
    const paper = reason && suggestionRow("The paper plays", strategy.points, reason);
    element.replaceChildren(
      h("p", evaluationPhrase(evaluation)),
      best ? suggestionRow("Best reply ★", best.points, proof) : "",
      paper || h("p.muted", "None of the paper’s strategies applies here."),
    );
    view.suggest(best?.points.map(readPosition) ?? []);
  }

  /**
   * Create a row that describes a suggested move, with a button that plays it.
   * @param {string} title @param {string[]} texts @param {string} detail
   */
  function suggestionRow(title, texts, detail) {
    const batch = texts.map(readPosition);
    const labels = positionList(texts, view.game.stones);
    const play = button("Play", () => view.play(batch), { "aria-label": `Play: ${title}` });
    const text = h("div.text", `${title}: ${labels}`, h("small", detail));
    return h("div.row", text, play);
  }

  view.changes.on(refresh);
  gameChanges.on(refresh, signal);
  signal.addEventListener("abort", () => clearTimeout(timer));
  return element;
}

/**
 * Say who wins with best play, and whether that is proved or estimated.
 * @param {Evaluation} evaluation
 */
function evaluationPhrase({ outcome, proved, share, exact }) {
  if (!outcome) return "This position is too large to judge.";
  const size = share
    ? ` Black ends with ${exact ? "" : "about "}${shareLabel(readFraction(share))}.`
    : "";
  if (proved) return `Proved: with best play, ${RESULTS[outcome]}.${exact ? size : ""}`;
  return `Estimated: ${LEADS[outcome]}.${size}`;
}
