// The board and its close-up, under the pointer. It knows a view and a draft, and no server.

import { ONE } from "../rules/fraction.js";
import { approximate, powerOfTen } from "../rules/numerals.js";
import { h, setText } from "../ui/dom.js";
import { keyHandler } from "./keys.js";
import { sceneOf } from "./scene.js";
import { Surface } from "./surface.js";

/** @import { Target } from "./surface.js" */

let lastBoard = 0;

/**
 * @param {BoardView} view @param {Draft} draft @param {AbortSignal} until
 * @param {{onDrag?: (marker: Marker, to: Pointed) => void}} options
 *   With `onDrag`, stones can be dragged. It is told of each step, and moves the stone itself.
 */
export function boardPanel(view, draft, until, { onDrag } = {}) {
  const { arena } = view.game;
  const hintId = `key-hint-${++lastBoard}`;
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
    until,
  );
  const lens = new Surface({ role: "img", "aria-label": "Zoomed view", onwheel }, until);
  const scale = h("small");
  const lensBox = h("div", { class: "lens" }, lens.element, scale);
  const hint = "Arrow keys aim, and Enter places a point. The other keys are listed under Help.";

  /** @param {Target} target */
  function meant({ marker, pointed }) {
    if (marker || !pointed || pointed.steers || !draft.isOpen) return null;
    return pointed.meant(view.game, draft.staged, view.aids);
  }

  /** Whether it was a stone being dragged. @param {Target} target */
  function drag({ dragged, pointed }) {
    if (!onDrag || !dragged) return false;
    if (pointed && !pointed.steers) onDrag(dragged, pointed);
    return true;
  }

  for (const surface of [board, lens]) {
    surface.onHover = (target) => {
      const point = target && !drag(target) && !target.isOnAim ? meant(target) : null;
      const isLive = point || target?.marker || target?.pointed?.steers;
      surface.element.classList.toggle("live", Boolean(isLive));
      if (point || draft.hovered) draft.hover(point, target?.isTouch);
    };
    surface.onPick = (target) => {
      if (drag(target)) return;
      const { marker, pointed } = target;
      const point = meant(target);
      // A staged point can be taken back, so it needs no second tap.
      const confirms = view.aids.confirm || (target.isRough && !draft.isBatch);
      if (target.isOnAim && draft.typed) draft.placeTyped();
      else if (point) draft.pick(point, confirms);
      else if (marker?.ply === view.game.ply) draft.remove(marker);
      else if (marker) view.select(marker);
      else if (pointed && view.zoom) view.zoomTo(view.zoom, pointed.point);
    };
  }

  let wheeled = 0;
  /** Ctrl and the wheel, which is also how a trackpad reports a pinch. @param {WheelEvent} event */
  function onwheel(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    wheeled -= event.deltaY;
    if (Math.abs(wheeled) < 50) return;
    view.zoomTo(view.zoom + Math.sign(wheeled), draft.aim);
    wheeled = 0;
  }

  function render() {
    const scene = sceneOf(view, draft);
    const { zoom } = view;
    const { rules } = view.game;
    // Also while the opponent thinks, or a finger that came down early would scroll.
    const isAiming = view.isPlaying && (arena.dimensions > 1 || Boolean(onDrag));
    board.element.classList.toggle("aiming", isAiming);
    board.show((width) => arena.draw(rules, width, scene));
    const drawCloseUp = arena.drawCloseUp?.bind(arena);
    lensBox.hidden = !zoom || !drawCloseUp;
    if (!zoom || !drawCloseUp) return;
    lens.show((width) => drawCloseUp(rules, width, scene));
    const step = approximate(ONE.shifted(-zoom - 1));
    const ticks = rules.grid ? "on the grid" : `${step} apart`;
    setText(scale, `×${zoom < 4 ? 10 ** zoom : powerOfTen(zoom)}, with ticks ${ticks}`);
  }

  view.changes.on(render);
  draft.aims.on(render);
  const description = h("p", { id: hintId, hidden: true }, hint);
  return h("div", { class: "boards" }, board.element, lensBox, description);
}
