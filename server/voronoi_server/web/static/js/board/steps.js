// The buttons that step through a game's moves.

import { button } from "../ui/controls.js";
import { h, svg } from "../ui/dom.js";

/**
 * Create the four buttons that show the first, previous, next and last position of a game.
 * @param {BoardView & {moves: Position[][]}} view
 */
export function stepButtons(view) {
  const last = () => view.moves.length;
  /** @param {string} label @param {string} d @param {() => number} ply */
  const stepButton = (label, d, ply) => {
    const icon = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d }));
    const attributes = { "aria-label": label, title: label, "data-repeats": true };
    return button(icon, () => view.stepTo(ply()), attributes);
  };
  const steps = [
    stepButton("First position", "M4 3v10M12 3 7 8l5 5", () => 0),
    stepButton("Previous move", "M10.5 3l-5 5 5 5", () => view.game.ply - 1),
    stepButton("Next move", "M5.5 3l5 5-5 5", () => view.game.ply + 1),
    stepButton("Last position", "M12 3v10M4 3l5 5-5 5", last),
  ];
  view.changes.on(() => {
    steps.forEach((each, index) => {
      each.ariaDisabled = String(view.game.ply === (index < 2 ? 0 : last()));
    });
  });
  return h("div.steps", ...steps);
}
