// The board's keyboard controls.

import { positionText } from "../rules/numerals.js";
import { announce } from "../ui/dom.js";
import { cursorPhrase } from "./speech.js";

/**
 * Return the board's keydown listener, whose keys move the cursor, place points and zoom.
 * @param {BoardView} view @param {Draft} draft
 */
export function keyHandler(view, draft) {
  const { arena } = view.game;

  /**
   * Move the keyboard's cursor to a position, and describe it to a screen reader.
   * @param {Position | null | undefined} point
   */
  function aimAt(point) {
    if (!point) return;
    if (view.game.stoneAt(point)) view.select(point);
    if (draft.isOpen) draft.type(positionText(point));
    else view.zoomTo(view.zoom, point);
    announce(cursorPhrase(view, draft, point));
  }

  /** Return the position from which the board's next keyboard step starts. */
  const cursor = () => draft.aim ?? (view.selected || view.zoom ? view.centre : arena.middle);

  /**
   * Return an arrow key's action: move the board's cursor, or step through the game's moves if no
   * move can be made.
   * @param {number} right @param {number} up @returns {(event: KeyboardEvent) => void}
   */
  const nudge = (right, up) => (event) => {
    if (draft.isOpen)
      aimAt(arena.step(view.game, cursor(), [right, up], view.zoom, event.shiftKey));
    else if (right) view.stepTo(view.game.ply + right);
  };

  /**
   * Move the board's cursor to the next stone or marked keypoint (a position of the paper's
   * strategy) if `direction` is 1, or to the previous one if it is -1.
   * @param {number} direction
   */
  function jump(direction) {
    const keypoints = view.aids.keypoints ? view.game.keypoints(draft.staged) : [];
    const from = cursor();
    const stops = [...view.game.stones, ...keypoints].sort((a, b) => direction * arena.order(a, b));
    aimAt(stops.find((stop) => arena.order(stop, from) === direction) ?? stops[0]);
  }

  /**
   * Move the board's cursor just after the selected point if `side` is 1, or just before it if -1.
   * @param {number} side
   */
  const aimBeside = (side) =>
    aimAt(view.selected && arena.beside?.(view.game, view.selected, side));
  /** @param {number} zoom */
  const zoomTo = (zoom) => view.zoomTo(zoom, draft.aim);

  /** @type {Record<string, (event: KeyboardEvent) => unknown>} */
  const actions = {
    arrowleft: nudge(-1, 0),
    arrowright: nudge(1, 0),
    ...(arena.dimensions > 1 && { arrowup: nudge(0, 1), arrowdown: nudge(0, -1) }),
    "[": () => jump(-1),
    "]": () => jump(1),
    b: () => aimBeside(-1),
    a: () => aimBeside(1),
    n: () => aimAt(arena.nearestLegal?.(view.game, cursor(), draft.staged, view.zoom)),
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
