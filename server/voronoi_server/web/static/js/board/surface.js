// An SVG element that keeps a drawing at its own size in pixels, and reports where it is pointed at.

import { svg } from "../ui/dom.js";
import { caption, draw } from "./drawing.js";

/** @import { Scene, Spot } from "./drawing.js" */

/** `reach` is how far the pointer may be off, like `t` as a part of the band's length.
 * @typedef {{marker: Marker} | {t: number, reach: number, viewport: Viewport} | null} Target */
/** @typedef {{viewport: Viewport, scene: Scene, ticks: [number, string][], lines?: string[]}} Picture */

export class Surface {
  /** @type {(target: Target) => void} */
  onHover = () => {};
  /** @type {(target: Target) => void} */
  onPick = () => {};

  #shapeFor;
  #width = 0;
  /** @type {Picture | null} */
  #picture = null;
  /** @type {Spot[]} */
  #spots = [];

  /** @param {(width: number) => Shape} shapeFor @param {Attributes} attributes @param {AbortSignal} until */
  constructor(shapeFor, attributes, until) {
    this.#shapeFor = shapeFor;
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

    let isPressed = false;
    element.onpointerdown = (event) => {
      isPressed = event.button === 0 && event.isPrimary;
      this.onHover(this.#target(event));
    };
    element.onpointermove = (event) => this.onHover(this.#target(event));
    element.onpointerup = (event) => {
      if (isPressed) this.onPick(this.#target(event));
      isPressed = false;
    };
    element.onpointerleave = () => {
      isPressed = false;
      this.onHover(null);
    };
  }

  /** @param {Picture} picture */
  show(picture) {
    this.#picture = picture;
    this.#paint();
  }

  get #shape() {
    return this.#shapeFor(this.#width || 600);
  }

  #paint() {
    if (!this.#picture) return;
    const { viewport, scene, ticks, lines } = this.#picture;
    const shape = this.#shape;
    const { nodes, spots } = draw(shape, viewport, scene, ticks);
    this.#spots = spots;
    this.element.setAttribute("viewBox", `0 0 ${shape.width} ${shape.height}`);
    const text = lines ? caption(shape, lines) : [];
    this.element.replaceChildren(svg("g", { "aria-hidden": "true" }, ...nodes, ...text));
  }

  /** @param {PointerEvent} event @returns {Target} */
  #target(event) {
    const box = this.element.getBoundingClientRect();
    const shape = this.#shape;
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    // A finger that slides off the drawing calls its move off.
    if (!this.#picture || x < 0 || y < 0 || x > box.width || y > box.height) return null;
    const slack = event.pointerType === "touch" ? 13 : 7;
    /** @param {Spot} spot */
    const distance = (spot) => Math.hypot(spot.x - x, spot.y - y);
    const [spot] = [...this.#spots].sort((a, b) => distance(a) - distance(b));
    if (spot && distance(spot) < shape.marker + slack / 2) return { marker: spot.marker };
    const t = shape.locate(x, y);
    return t === null ? null : { t, reach: slack / shape.length, viewport: this.#picture.viewport };
  }
}
