// An SVG element that keeps a drawing at its own size in pixels, and reports where it is pointed at.

import { svg } from "../ui/dom.js";
import { isRepeatedPress } from "../ui/presses.js";

const DRAG_PIXELS = 8;
const AIM_PIXELS = 16;

/**
 * @typedef {object} Target
 * @property {Marker | null} marker the stone under the pointer, unless the pointer was dragged there
 * @property {Marker | null} dragged the stone on which a drag began
 * @property {Pointed | null} pointed
 * @property {boolean} isTouch
 * @property {boolean} isRough whether a finger may only aim by it, and not yet play
 * @property {boolean} isOnAim whether it is a second tap, on the aim
 */

export class Surface {
  /** @type {(target: Target | null) => void} */
  onHover = () => {};
  /** @type {(target: Target) => void} */
  onPick = () => {};

  #width = 0;
  /** @type {((width: number) => Drawing) | null} */
  #draw = null;
  /** @type {Drawing | null} */
  #drawing = null;
  /** @type {{at: number[], marker: Marker | null, isOnAim: boolean, isDrag: boolean} | null} */
  #press = null;

  /** @param {Attributes} attributes @param {AbortSignal} until */
  constructor(attributes, until) {
    const element = svg("svg", attributes);
    this.element = element;
    element.classList.add("drawing");
    const observer = new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width || contentRect.width === this.#width) return;
      this.#width = contentRect.width;
      requestAnimationFrame(() => this.#paint());
    });
    observer.observe(element);
    until.addEventListener("abort", () => observer.disconnect());

    element.onpointerdown = (event) => {
      this.#press = null; // a second finger calls the move off
      if (event.button === 0 && event.isPrimary) {
        const at = this.#pixel(event);
        const aim = event.pointerType === "touch" && this.#drawing?.aimSpot;
        const isOnAim = Boolean(aim && apart(aim, at) < AIM_PIXELS);
        this.#press = { at, marker: this.#target(event)?.marker ?? null, isOnAim, isDrag: false };
      }
      this.onHover(this.#target(event));
    };
    element.onpointermove = (event) => {
      const press = this.#press;
      if (press) press.isDrag ||= apart(press.at, this.#pixel(event)) > DRAG_PIXELS;
      this.onHover(this.#target(event));
    };
    element.onpointerup = (event) => {
      const target = this.#press && this.#target(event);
      this.#press = null;
      // A second tap on the aim is how a finger plays.
      if (target && (target.isOnAim || target.dragged || !isRepeatedPress())) this.onPick(target);
    };
    element.onpointerleave = () => {
      this.#press = null;
      this.onHover(null);
    };
  }

  /** @param {(width: number) => Drawing} draw */
  show(draw) {
    this.#draw = draw;
    this.#paint();
  }

  #paint() {
    if (!this.#draw) return;
    this.#drawing = this.#draw(this.#width || 600);
    const { width, height, nodes } = this.#drawing;
    this.element.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.element.replaceChildren(svg("g", { "aria-hidden": "true" }, ...nodes));
  }

  /** @param {PointerEvent} event */
  #pixel(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** @param {PointerEvent} event @returns {Target | null} */
  #target(event) {
    const drawing = this.#drawing;
    const [x, y] = this.#pixel(event);
    // A finger that slides off the drawing calls its move off.
    if (!drawing || x < 0 || y < 0 || x > drawing.width || y > drawing.height) return null;
    const isTouch = event.pointerType === "touch";
    const slack = isTouch ? 13 : 7;
    /** @param {{x: number, y: number}} spot */
    const distance = (spot) => apart([spot.x, spot.y], [x, y]);
    const [spot] = [...drawing.spots].sort((a, b) => distance(a) - distance(b));
    const isOnStone = spot && distance(spot) < drawing.radius + Math.min(slack, drawing.radius) / 2;
    const press = this.#press;
    return {
      marker: isOnStone && !press?.isDrag ? spot.marker : null,
      dragged: press?.isDrag ? press.marker : null,
      pointed: drawing.locate(x, y, slack),
      isTouch,
      isRough: isTouch && drawing.aimSpot !== undefined,
      isOnAim: Boolean(press?.isOnAim && !press.isDrag),
    };
  }
}

/** @param {number[]} a @param {number[]} b */
function apart(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
