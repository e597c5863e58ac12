// The list of a game's moves.

import { batchLabels } from "../board/speech.js";
import { stepButtons } from "../board/steps.js";
import { COLORS } from "../rules/colors.js";
import { formatPosition } from "../rules/position.js";
import { button } from "../ui/controls.js";
import { h, setChildren } from "../ui/dom.js";
import { sideMark } from "../ui/listings.js";
import { gradeMark } from "./review.js";

/**
 * Create a game's clickable list of moves, with the buttons that step through it.
 * @param {GameView} view
 */
export function movesPanel(view) {
  const { log } = view;
  const list = h("ol.moves", { "aria-label": "Moves" });
  /** @type {string[][]} */
  const labels = [];

  /**
   * Create the list item for the move with index `ply`, with its grade if there is a review.
   * @param {number} ply
   */
  function moveItem(ply) {
    labels[ply] ??= batchLabels(log.moves, ply);
    // A line breaks between points rather than inside one.
    const points = labels[ply].flatMap((text, index, { length }) => [
      h("span", index + 1 < length ? `${text},` : text),
      " ",
    ]);
    const title = log.moves[ply].map(formatPosition).join(" ");
    const element = button(h("small", `${ply + 1}`), () => view.stepTo(ply + 1), { title });
    element.append(sideMark(COLORS[ply % 2]), h("span.points", ...points));
    const verdict = view.review?.plies[ply];
    element.append((verdict && gradeMark(verdict)) ?? "");
    return h("li", element);
  }

  let shown = "";
  view.changes.on(() => {
    const contents = `${log.moves.length} ${view.review !== null} ${view.game.ply}`;
    if (contents === shown) return;
    shown = contents;
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    setChildren(list, [...log.moves.keys()].map(moveItem));
    const current = list.querySelectorAll("button")[view.game.ply - 1];
    current?.setAttribute("aria-current", "step");
    requestAnimationFrame(() =>
      list.scrollTo(0, (current?.offsetTop ?? 0) - list.clientHeight / 2),
    );
  });
  return h("div", stepButtons(view), list);
}
