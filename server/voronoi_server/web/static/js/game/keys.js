// The board by keyboard alone.

import { Fraction, HALF } from "../rules/fraction.js";
import { SIDE_NAMES } from "../rules/game.js";
import { positionLabel, positionText } from "../rules/numerals.js";
import { announce } from "../ui/dom.js";
import { sceneOf } from "./scene.js";

export const KEYS = [
  ["← →", "Aim, more finely with Shift. When it is not your turn, step through the moves."],
  ["[ ]", "Go to the previous or next point or keypoint."],
  ["B A", "Aim just before or just after the selected point."],
  ["Enter", "Place the point."],
  ["Backspace", "Take back the last staged point."],
  ["S", "Send the batch."],
  ["+ − 0", "Zoom in, out, or all the way out."],
  ["K", "Show or hide the keypoints."],
];

/** @param {View} view @param {Draft} draft */
export function keyHandler(view, draft) {
  /** @param {Position} point */
  function aimAt(point) {
    const owner = view.game.markerAt(point)?.color;
    if (owner) view.select(point);
    if (draft.isOpen) draft.type(positionText(point));
    else view.zoomTo(view.zoom, point.at);
    const label = positionLabel(point, view.game.markers);
    if (owner) announce(`${SIDE_NAMES[owner]}’s point at ${label}.`);
    else announce(draft.isOpen ? `${sceneOf(view, draft).lines.join(", ")}.` : label);
  }

  const here = () => draft.aim?.at ?? (view.selected || view.zoom ? view.centre : HALF);

  /** @param {number} way @param {boolean} isFine */
  function nudge(way, isFine) {
    if (!draft.isOpen) return view.stepTo(view.game.ply + way);
    const { grid } = view.game;
    const steps = 10n ** BigInt(view.zoom + (isFine ? 3 : 2));
    const parts = grid && grid < steps ? grid : steps;
    aimAt(view.game.nearest(here().round(parts).plus(new Fraction(way, parts))));
  }

  /** @param {number} way */
  function jump(way) {
    const keypoints = view.aids.keypoints ? view.game.keypoints(draft.staged) : [];
    const from = here();
    const marks = [...view.game.markers, ...keypoints].sort((a, b) => way * a.at.compare(b.at));
    const next = marks.find(({ at }) => at.compare(from) === way) ?? marks[0];
    if (next) aimAt(next);
  }

  /** @param {number} side */
  const beside = (side) => view.selected && aimAt(view.game.beside(view.selected, side));
  /** @param {number} zoom */
  const zoomTo = (zoom) => view.zoomTo(zoom, draft.aim?.at);

  /** @type {Record<string, (event: KeyboardEvent) => unknown>} */
  const actions = {
    arrowleft: (event) => nudge(-1, event.shiftKey),
    arrowright: (event) => nudge(1, event.shiftKey),
    "[": () => jump(-1),
    "]": () => jump(1),
    b: () => beside(-1),
    a: () => beside(1),
    enter: () => (draft.typed || !draft.isBatch ? draft.placeTyped() : draft.send()),
    backspace: () => draft.remove(draft.staged.at(-1)),
    escape: () => draft.type(""),
    s: () => draft.isBatch && draft.send(),
    "+": () => zoomTo(view.zoom + 1),
    "=": () => zoomTo(view.zoom + 1),
    "-": () => zoomTo(view.zoom - 1),
    0: () => zoomTo(0),
    k: () => view.toggle("keypoints"),
  };

  /** @param {KeyboardEvent} event */
  return (event) => {
    const action = actions[event.key.toLowerCase()];
    // Many keyboards need Alt or AltGr for a bracket.
    const isShortcut =
      (event.ctrlKey || event.metaKey || event.altKey) && !"[]".includes(event.key);
    if (!action || isShortcut) return;
    event.preventDefault();
    action(event);
  };
}
