// The buttons that step through a line of moves.

import { button } from "../ui/controls.js";
import { h, svg } from "../ui/dom.js";

/** @param {BoardView & {moves: Position[][]}} view */
export function stepButtons(view) {
  const last = () => view.moves.length;
  /** @param {string} label @param {string} d @param {() => number} ply */
  const step = (label, d, ply) => {
    const icon = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d }));
    const names = { "aria-label": label, title: label, "data-repeats": true };
    return button(icon, () => view.stepTo(ply()), names);
  };
  const steps = [
    step("First position", "M4 3v10M12 3 7 8l5 5", () => 0),
    step("Previous move", "M10.5 3l-5 5 5 5", () => view.game.ply - 1),
    step("Next move", "M5.5 3l5 5-5 5", () => view.game.ply + 1),
    step("Last position", "M12 3v10M4 3l5 5-5 5", last),
  ];
  view.changes.on(() => {
    steps.forEach((each, index) => {
      each.ariaDisabled = String(view.game.ply === (index < 2 ? 0 : last()));
    });
  });
  return h("div", { class: "steps" }, ...steps);
}
