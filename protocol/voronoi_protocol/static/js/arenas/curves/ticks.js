// The ticks of a drawing's scale. A tick is its distance along the drawing, and its label.

import { Fraction } from "../../rules/fraction.js";
import { positionLabel } from "../../rules/numerals.js";
import { positionAt } from "../../rules/position.js";

/** @import { Viewport } from "./viewport.js" */

const MAX_TICKS = 60n;
const QUARTER_LABELS = ["0", "1/4", "1/2", "3/4", "1"];

/**
 * Return the ticks to draw in a viewport. On a grid, every tick is a grid position.
 * @param {Rules} rules @param {Viewport} viewport @returns {[number, string][]}
 */
export function scaleTicks(rules, viewport) {
  const { zoom, wraps } = viewport;
  if (rules.grid) return gridTicks(BigInt(rules.grid), viewport);
  if (zoom) return Array.from({ length: 11 }, (_, index) => [index / 10, ""]);
  return QUARTER_LABELS.slice(0, wraps ? -1 : undefined).map((label, index) => [index / 4, label]);
}

/**
 * Return ticks on the visible grid positions, skipping positions if there are too many.
 * @param {bigint} grid @param {Viewport} viewport @returns {[number, string][]}
 */
function gridTicks(grid, viewport) {
  const steps = viewport.span.times(grid).floor();
  let stride = 1n;
  while (steps / stride > MAX_TICKS) stride = (stride * (`${stride}`[0] === "2" ? 5n : 4n)) / 2n;
  const count = grid / stride;
  const parts = [4n, 5n, 3n, 2n].find((each) => count % each === 0n) ?? count;
  const labelEvery = parts === count && count > 8n ? count / 4n : count / parts;
  /** @type {[number, string][]} */
  const ticks = [];
  const first = viewport.start.times(grid, stride).floor();
  for (let index = first; index <= first + steps / stride + 1n; index++) {
    const at = new Fraction(index * stride, grid);
    const t = viewport.offsetOf(at);
    if (t === null || (viewport.wraps && !viewport.zoom && index * stride >= grid)) continue;
    const isLabelled = !viewport.zoom && index % labelEvery === 0n;
    ticks.push([t, isLabelled ? positionLabel(positionAt(at)) : ""]);
  }
  return ticks;
}
