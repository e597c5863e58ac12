// The board by keyboard alone.

import { positionText } from "../rules/numerals.js";
import { announce } from "../ui/dom.js";
import { cursorPhrase } from "./speech.js";

/** @param {BoardView} view @param {Draft} draft */
export function keyHandler(view, draft) {
  const { arena } = view.game;

  /** @param {Position | null | undefined} point */
  function aimAt(point) {
    if (!point) return;
    if (view.game.markerAt(point)) view.select(point);
    if (draft.isOpen) draft.type(positionText(point));
    else view.zoomTo(view.zoom, point);
    announce(cursorPhrase(view, draft, point));
  }

  const here = () => draft.aim ?? (view.selected || view.zoom ? view.centre : arena.middle);

  /** @param {number} right @param {number} up @returns {(event: KeyboardEvent) => void} */
  const nudge = (right, up) => (event) => {
    if (draft.isOpen) aimAt(arena.step(view.game, here(), [right, up], view.zoom, event.shiftKey));
    else if (right) view.stepTo(view.game.ply + right);
  };

  /** @param {number} way */
  function jump(way) {
    const keypoints = view.aids.keypoints ? view.game.keypoints(draft.staged) : [];
    const from = here();
    const marks = [...view.game.markers, ...keypoints].sort((a, b) => way * arena.order(a, b));
    aimAt(marks.find((mark) => arena.order(mark, from) === way) ?? marks[0]);
  }

  /** @param {number} side */
  const beside = (side) => aimAt(view.selected && arena.beside?.(view.game, view.selected, side));
  /** @param {number} zoom */
  const zoomTo = (zoom) => view.zoomTo(zoom, draft.aim);

  /** @type {Record<string, (event: KeyboardEvent) => unknown>} */
  const actions = {
    arrowleft: nudge(-1, 0),
    arrowright: nudge(1, 0),
    ...(arena.dimensions > 1 && { arrowup: nudge(0, 1), arrowdown: nudge(0, -1) }),
    "[": () => jump(-1),
    "]": () => jump(1),
    b: () => beside(-1),
    a: () => beside(1),
    n: () => aimAt(arena.nearestLegal?.(view.game, here(), draft.staged, view.zoom)),
    enter: () => (draft.typed || !draft.isBatch ? draft.placeTyped() : draft.send()),
    backspace: () => draft.remove(draft.staged.at(-1)),
    escape: () => draft.type(""),
    s: () => draft.isBatch && draft.send(),
    "+": () => zoomTo(view.zoom + 1),
    "=": () => zoomTo(view.zoom + 1),
    "-": () => zoomTo(view.zoom - 1),
    0: () => zoomTo(0),
    k: () => arena.keypoints && view.toggle("keypoints"),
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
