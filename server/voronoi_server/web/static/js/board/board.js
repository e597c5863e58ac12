// The interactive board and its close-up. It uses a view and a draft, and knows of no server.

import { ONE } from "../rules/fraction.js";
import { approximate, powerOfTen } from "../rules/numerals.js";
import { h, setText } from "../ui/dom.js";
import { keyHandler } from "./keys.js";
import { buildScene } from "./scene.js";
import { Surface } from "./surface.js";

/** @import { PointerTarget } from "./surface.js" */

let lastBoardId = 0;

/**
 * Create the interactive board. It draws the game in `view`, and passes the pointer's and the
 * keyboard's input to `draft`, the move being entered.
 * @param {BoardView} view @param {Draft} draft @param {AbortSignal} signal
 * @param {{onDrag?: (stone: Stone, to: Hit) => void}} options
 *   With `onDrag`, stones can be dragged. It is called on each movement, and must move the stone.
 */
export function boardPanel(view, draft, signal, { onDrag } = {}) {
  const { arena } = view.game;
  const hintId = `key-hint-${++lastBoardId}`;
  const board = new Surface(
    {
      class: `whole ${view.game.rules.arena}`,
      role: "application",
      "aria-label": "Board",
      "aria-describedby": hintId,
      tabindex: 0,
      "data-first-focus": true,
      onkeydown: keyHandler(view, draft),
      onwheel,
    },
    signal,
  );
  const closeUp = new Surface({ role: "img", "aria-label": "Zoomed view", onwheel }, signal);
  const scale = h("small");
  const closeUpBox = h("div.lens", closeUp.element, scale);
  const hint = "Arrow keys aim, and Enter places a point. The other keys are listed under Help.";

  /**
   * Return the position that a click at the pointer would play, or null if it would play none.
   * @param {PointerTarget} target
   */
  function intended({ stone, hit }) {
    if (stone || !hit || hit.movesCloseUp || !draft.isOpen) return null;
    return hit.intended(view.game, draft.staged, view.aids);
  }

  /**
   * Pass a dragged stone's movement to `onDrag`, and return whether a stone is being dragged.
   * @param {PointerTarget} target
   */
  function drag({ dragged, hit }) {
    if (!onDrag || !dragged) return false;
    if (hit && !hit.movesCloseUp) onDrag(dragged, hit);
    return true;
  }

  for (const surface of [board, closeUp]) {
    surface.onHover = (target) => {
      const point = target && !drag(target) && !target.isOnAim ? intended(target) : null;
      const isClickable = point || target?.stone || target?.hit?.movesCloseUp;
      surface.element.classList.toggle("live", Boolean(isClickable));
      if (point || draft.hovered) draft.hover(point, target?.isTouch);
    };
    surface.onPick = (target) => {
      if (drag(target)) return;
      const { stone, hit } = target;
      const point = intended(target);
      // A staged point can be taken back, so it needs no confirming tap.
      const onlyAims = view.aids.confirm || (target.needsSecondTap && !draft.isBatch);
      if (target.isOnAim && draft.typed) draft.placeTyped();
      else if (point) draft.pick(point, onlyAims);
      else if (stone?.ply === view.game.ply) draft.remove(stone);
      else if (stone) view.select(stone);
      else if (hit && view.zoom) view.zoomTo(view.zoom, hit.point);
    };
  }

  let wheelDelta = 0;
  /**
   * Zoom on Ctrl and the wheel, which is also how a trackpad reports a pinch.
   * @param {WheelEvent} event
   */
  function onwheel(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    wheelDelta -= event.deltaY;
    if (Math.abs(wheelDelta) < 50) return;
    view.zoomTo(view.zoom + Math.sign(wheelDelta), draft.aim);
    wheelDelta = 0;
  }

  /** Redraw the board and its close-up. */
  function render() {
    const scene = buildScene(view, draft);
    const { zoom } = view;
    const { rules } = view.game;
    // This holds on the opponent's turn too, or a finger put down early would scroll the page.
    const isAiming = view.isPlaying && (arena.dimensions > 1 || Boolean(onDrag));
    board.element.classList.toggle("aiming", isAiming);
    board.show((width) => arena.draw(rules, width, scene));
    const drawCloseUp = arena.drawCloseUp?.bind(arena);
    closeUpBox.hidden = !zoom || !drawCloseUp;
    if (!zoom || !drawCloseUp) return;
    closeUp.show((width) => drawCloseUp(rules, width, scene));
    const step = approximate(ONE.shifted(-zoom - 1));
    const ticks = rules.grid ? "on the grid" : `${step} apart`;
    setText(scale, `×${zoom < 4 ? 10 ** zoom : powerOfTen(zoom)}, with ticks ${ticks}`);
  }

  view.changes.on(render);
  draft.hovers.on(render);
  const description = h("p", { id: hintId, hidden: true }, hint);
  return h("div.boards", board.element, closeUpBox, description);
}
