// The board's help text.

import { h } from "../ui/dom.js";

const RULE = "Every spot belongs to the nearest point, and the larger share wins.";
const AIM = "more finely with Shift. When it is not your turn, ← and → step through the moves.";

/**
 * Create the collapsed Help section, with tips and keyboard shortcuts for an arena.
 * @param {Arena} arena
 */
export function boardHelp(arena) {
  const tips = [RULE, ...arena.words.tips].map((tip) => h("p", tip));
  const keys = [
    [arena.dimensions > 1 ? "← → ↑ ↓" : "← →", `Aim, ${AIM}`],
    ["[ ]", `Go to the previous or next point${arena.keypoints ? " or keypoint" : ""}.`],
    arena.beside && ["B A", "Aim just before or just after the selected point."],
    arena.nearestLegal && ["N", "Aim at the nearest legal position."],
    ["Enter", "Place the point."],
    ["Backspace", "Take back the last staged point."],
    ["S", "Send the batch."],
    ["+ − 0", "Zoom in, out, or all the way out."],
    arena.keypoints && ["K", "Show or hide the keypoints."],
  ].flatMap((row) => (row ? [h("dt", h("kbd", row[0])), h("dd", row[1])] : []));
  return h("details", h("summary", "Help"), ...tips, h("dl.keys", ...keys));
}
