// The board and its zoomed strip, under the pointer.

import { ARENAS, strip } from "../board/shapes.js";
import { snapped } from "../board/snapping.js";
import { Surface } from "../board/surface.js";
import { Viewport } from "../board/viewport.js";
import { approximate, powerOfTen } from "../rules/numerals.js";
import { h, setText } from "../ui/dom.js";
import { keyHandler } from "./keys.js";
import { sceneOf } from "./scene.js";

/** @import { Target } from "../board/surface.js" */

/** @type {[number, string][]} */
const TENTHS = Array.from({ length: 11 }, (_, index) => [index / 10, ""]);

/** @param {View} view @param {Draft} draft @param {AbortSignal} until */
export function boardPanel(view, draft, until) {
  const { arena, n } = view.game.rules;
  const whole = new Viewport(arena);
  const board = new Surface(
    ARENAS[arena].shape,
    {
      class: `whole ${arena}`,
      role: "application",
      "aria-label": "Board",
      "aria-describedby": "key-hint",
      tabindex: 0,
      "data-first-focus": true,
      onkeydown: keyHandler(view, draft),
      onwheel,
    },
    until,
  );
  const lens = new Surface(strip, { role: "img", "aria-label": "Zoomed view", onwheel }, until);
  const scale = h("small");
  const lensBox = h("div", { class: "lens" }, lens.element, scale);
  const hint = "Arrow keys aim, and Enter places a point. The other keys are listed under Help.";

  /** @param {Target} target */
  function meant(target) {
    if (!target || "marker" in target || !draft.isOpen) return null;
    const { snap, keypoints } = view.aids;
    // Where points are many, there must still be room to play between them.
    const room = target.viewport.zoom ? 1 : 1 / (6 * n);
    return snapped(view.game, target.viewport, target.t, {
      reach: snap ? Math.min(target.reach, room) : 0,
      keypoints: keypoints ? view.game.keypoints(draft.staged) : [],
    });
  }

  for (const surface of [board, lens]) {
    /** While zoomed, the whole board only moves the strip. */
    const steers = () => surface === board && view.zoom > 0;
    surface.onHover = (target) => {
      const point = steers() ? null : meant(target);
      const isLive = point || (target && ("marker" in target || steers()));
      surface.element.classList.toggle("live", Boolean(isLive));
      if (point || draft.hovered) draft.hover(point);
    };
    surface.onPick = (target) => {
      const point = meant(target);
      if (!target) return;
      if (!("marker" in target)) {
        if (point && !steers()) draft.pick(point);
        else if (view.zoom) view.zoomTo(view.zoom, target.viewport.position(target.t));
      } else if (target.marker.ply === view.game.ply) draft.remove(target.marker);
      else view.select(target.marker);
    };
  }

  let wheeled = 0;
  /** Ctrl and the wheel, which is also how a trackpad reports a pinch. @param {WheelEvent} event */
  function onwheel(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    wheeled -= event.deltaY;
    if (Math.abs(wheeled) < 50) return;
    view.zoomTo(view.zoom + Math.sign(wheeled), draft.aim?.at);
    wheeled = 0;
  }

  function render() {
    const { scene, lines } = sceneOf(view, draft);
    const viewport = view.lens;
    const { ticks } = ARENAS[arena];
    board.show({ viewport: whole, scene: { ...scene, lens: viewport }, ticks, lines });
    lensBox.hidden = !viewport;
    if (!viewport) return;
    lens.show({ viewport, scene, ticks: TENTHS });
    const step = approximate(viewport.span.shifted(-1));
    setText(
      scale,
      `×${viewport.zoom < 4 ? 10 ** viewport.zoom : powerOfTen(viewport.zoom)}, with ticks ${step} apart`,
    );
  }

  view.changes.on(render);
  draft.aims.on(render);
  const description = h("p", { id: "key-hint", hidden: true }, hint);
  return h("div", { class: "boards" }, board.element, lensBox, description);
}
