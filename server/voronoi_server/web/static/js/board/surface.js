// The SVG element on which a board is drawn, and its pointer events.

import { svg } from "../ui/dom.js";
import { isRepeatedPress } from "../ui/presses.js";

const DRAG_PIXELS = 8;
const AIM_PIXELS = 16;

/**
 * What a pointer event is aimed at.
 * @typedef {object} PointerTarget
 * @property {Stone | null} stone the stone under the pointer, unless the pointer was dragged there
 * @property {Stone | null} dragged the stone on which the current drag began
 * @property {Hit | null} hit
 * @property {boolean} isTouch
 * @property {boolean} needsSecondTap whether it is a touch that only aims
 * @property {boolean} isOnAim whether it is that second tap, on the aim
 */

/** An SVG element that redraws itself to fit its width, and reports hovers and clicks. */
export class Surface {
  /**
   * Called when the pointer moves or is pressed, and with null when it leaves.
   * @type {(target: PointerTarget | null) => void}
   */
  onHover = () => {};
  /** Called on a click, a tap, or the end of a drag. @type {(target: PointerTarget) => void} */
  onPick = () => {};

  #width = 0;
  /** @type {((width: number) => Drawing) | null} */
  #draw = null;
  /** @type {Drawing | null} */
  #drawing = null;
  /** @type {{at: number[], stone: Stone | null, isOnAim: boolean, isDrag: boolean} | null} */
  #press = null;

  /** @param {Attributes} attributes @param {AbortSignal} signal */
  constructor(attributes, signal) {
    const element = svg("svg.drawing", attributes);
    this.element = element;
    const observer = new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width || contentRect.width === this.#width) return;
      this.#width = contentRect.width;
      requestAnimationFrame(() => this.#paint());
    });
    observer.observe(element);
    signal.addEventListener("abort", () => observer.disconnect());

    element.onpointerdown = (event) => {
      this.#press = null; // a second finger cancels the move
      if (event.button === 0 && event.isPrimary) {
        const at = this.#pixel(event);
        const aim = event.pointerType === "touch" && this.#drawing?.aimSpot;
        const isOnAim = Boolean(aim && pixelDistance(aim, at) < AIM_PIXELS);
        this.#press = { at, stone: this.#target(event)?.stone ?? null, isOnAim, isDrag: false };
      }
      this.onHover(this.#target(event));
    };
    element.onpointermove = (event) => {
      const press = this.#press;
      if (press) press.isDrag ||= pixelDistance(press.at, this.#pixel(event)) > DRAG_PIXELS;
      this.onHover(this.#target(event));
    };
    element.onpointerup = (event) => {
      const target = this.#press && this.#target(event);
      this.#press = null;
      // A double click counts once, but a finger plays by a second tap on the aim.
      if (target && (target.isOnAim || target.dragged || !isRepeatedPress())) this.onPick(target);
    };
    element.onpointerleave = () => {
      this.#press = null;
      this.onHover(null);
    };
  }

  /**
   * Draw now, and after each resize, with a function from the width in pixels to a drawing.
   * @param {(width: number) => Drawing} draw
   */
  show(draw) {
    this.#draw = draw;
    this.#paint();
  }

  /** Draw at the element's current width, with the function last given to `show`. */
  #paint() {
    if (!this.#draw) return;
    this.#drawing = this.#draw(this.#width || 600);
    const { width, height, nodes } = this.#drawing;
    this.element.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.element.replaceChildren(svg("g", { "aria-hidden": "true" }, ...nodes));
  }

  /**
   * Return an event's pixel, relative to the element's top left corner.
   * @param {PointerEvent} event
   */
  #pixel(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /**
   * Return what a pointer event is aimed at, or null if it is outside the drawing.
   * @param {PointerEvent} event @returns {PointerTarget | null}
   */
  #target(event) {
    const drawing = this.#drawing;
    const [x, y] = this.#pixel(event);
    // A finger that slides off the drawing cancels its move.
    if (!drawing || x < 0 || y < 0 || x > drawing.width || y > drawing.height) return null;
    const isTouch = event.pointerType === "touch";
    const tolerance = isTouch ? 13 : 7;
    /** @param {{x: number, y: number}} spot */
    const distance = (spot) => pixelDistance([spot.x, spot.y], [x, y]);
    const [spot] = [...drawing.spots].sort((a, b) => distance(a) - distance(b));
    const isOnStone =
      spot && distance(spot) < drawing.radius + Math.min(tolerance, drawing.radius) / 2;
    const press = this.#press;
    return {
      stone: isOnStone && !press?.isDrag ? spot.stone : null,
      dragged: press?.isDrag ? press.stone : null,
      hit: drawing.locate(x, y, tolerance),
      isTouch,
      needsSecondTap: isTouch && drawing.aimSpot !== undefined,
      isOnAim: Boolean(press?.isOnAim && !press.isDrag),
    };
  }
}

/** @param {number[]} a @param {number[]} b */
function pixelDistance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
