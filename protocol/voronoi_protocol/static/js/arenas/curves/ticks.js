// The scale of a drawing: how far along it each tick is, and its label.

import { Fraction } from "../../rules/fraction.js";
import { positionLabel } from "../../rules/numerals.js";
import { positionAt } from "../../rules/position.js";

/** @import { Viewport } from "./viewport.js" */

const MOST_TICKS = 60n;
const QUARTER_LABELS = ["0", "1/4", "1/2", "3/4", "1"];

/** On a grid, every tick is one of its positions.
 * @param {Rules} rules @param {Viewport} viewport @returns {[number, string][]} */
export function ticksOf(rules, viewport) {
  const { zoom, wraps } = viewport;
  if (rules.grid) return gridTicks(BigInt(rules.grid), viewport);
  if (zoom) return Array.from({ length: 11 }, (_, index) => [index / 10, ""]);
  return QUARTER_LABELS.slice(0, wraps ? -1 : undefined).map((label, index) => [index / 4, label]);
}

/** @param {bigint} grid @param {Viewport} viewport @returns {[number, string][]} */
function gridTicks(grid, viewport) {
  const steps = viewport.span.times(grid).floor();
  let stride = 1n;
  while (steps / stride > MOST_TICKS) stride = (stride * (`${stride}`[0] === "2" ? 5n : 4n)) / 2n;
  const count = grid / stride;
  const parts = [4n, 5n, 3n, 2n].find((each) => count % each === 0n) ?? count;
  const labelled = parts === count && count > 8n ? count / 4n : count / parts;
  /** @type {[number, string][]} */
  const ticks = [];
  const first = viewport.start.times(grid, stride).floor();
  for (let index = first; index <= first + steps / stride + 1n; index++) {
    const at = new Fraction(index * stride, grid);
    const t = viewport.place(at);
    if (t === null || (viewport.wraps && !viewport.zoom && index * stride >= grid)) continue;
    const isLabelled = !viewport.zoom && index % labelled === 0n;
    ticks.push([t, isLabelled ? positionLabel(positionAt(at)) : ""]);
  }
  return ticks;
}
