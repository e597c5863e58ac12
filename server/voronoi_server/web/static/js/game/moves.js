// The list of moves, and the controls that step through it.

import { batchLabels } from "../board/speech.js";
import { COLORS } from "../rules/game.js";
import { formatPosition } from "../rules/position.js";
import { button } from "../ui/controls.js";
import { h, svg, update } from "../ui/dom.js";
import { sideMark } from "../ui/listings.js";
import { gradeOf } from "./review.js";

/** @param {View} view */
export function movesPanel(view) {
  const { log } = view;
  const list = h("ol", { class: "moves", "aria-label": "Moves" });
  /** @param {string} label @param {string} d @param {() => number} ply */
  const step = (label, d, ply) => {
    const icon = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d }));
    return button(icon, () => view.stepTo(ply()), { "aria-label": label, title: label });
  };
  const steps = [
    step("First position", "M4 3v10M12 3 7 8l5 5", () => 0),
    step("Previous move", "M10.5 3l-5 5 5 5", () => view.game.ply - 1),
    step("Next move", "M5.5 3l5 5-5 5", () => view.game.ply + 1),
    step("Last position", "M12 3v10M4 3l5 5-5 5", () => log.moves.length),
  ];
  /** @type {string[][]} */
  const labels = [];

  /** @param {number} ply */
  function entry(ply) {
    labels[ply] ??= batchLabels(log.moves, ply);
    // A line breaks between points rather than inside one.
    const points = labels[ply].flatMap((text, index, { length }) => [
      h("span", {}, index + 1 < length ? `${text},` : text),
      " ",
    ]);
    const review = view.review?.moves.find((move) => move.ply === ply);
    const grade = review && gradeOf(review);
    const title = log.moves[ply].map(formatPosition).join(" ");
    const element = button(h("small", {}, `${ply + 1}`), () => view.stepTo(ply + 1), { title });
    element.append(sideMark(COLORS[ply % 2]), h("span", { class: "points" }, ...points));
    if (grade) {
      const names = { class: `grade ${grade.kind}`, role: "img", "aria-label": grade.words };
      element.append(h("span", names, grade.sign));
    }
    return h("li", {}, element);
  }

  let shown = "";
  view.changes.on(() => {
    const contents = `${log.moves.length} ${view.review !== null} ${view.game.ply}`;
    if (contents === shown) return;
    shown = contents;
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    update(list, [...log.moves.keys()].map(entry));
    const current = list.querySelectorAll("button")[view.game.ply - 1];
    current?.setAttribute("aria-current", "step");
    requestAnimationFrame(() =>
      list.scrollTo(0, (current?.offsetTop ?? 0) - list.clientHeight / 2),
    );
    steps.forEach((each, index) => {
      each.ariaDisabled = String(index < 2 ? !view.game.ply : view.isLatest);
    });
  });
  return h("div", {}, h("div", { class: "steps" }, ...steps), list);
}
