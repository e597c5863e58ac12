// Draws the circle and the line as SVG: a band, with White's stones on one side of it and Black's
// on the other. `t` is the distance along the drawing, from 0 to 1.

import { svg } from "../../ui/dom.js";
import { drawAreas, drawCaption, drawStar, drawStone } from "../symbols.js";
import { spread } from "./spread.js";

/** @import { Shape } from "./shapes.js" */
/** @import { Interval } from "./curves.js" */
/** @import { Viewport } from "./viewport.js" */
/**
 * A stone, its true distance along the drawing, and the pixel at which it is drawn.
 * @typedef {{stone: Stone<CurvePosition>, t: number, x: number, y: number}} Spot
 */

/**
 * Draw a scene on the circle or the line, moving apart any stones that would overlap.
 * @param {Shape} shape @param {Viewport} viewport @param {Scene<CurvePosition, Interval>} scene
 * @param {[number, string][]} ticks @param {Viewport | null} closeUp the zoomed part, to outline
 */
export function drawCurve(shape, viewport, scene, ticks, closeUp) {
  const { keypoints = [], suggestions = [], aim, lines } = scene;
  const shown = scene.stones
    .flatMap((stone) => visibleOffsets([stone], viewport).map((t) => ({ stone, t })))
    .sort((a, b) => a.t - b.t);
  const gap = Math.min((2 * shape.stoneRadius + 3) / shape.rowLength, 0.7 / shown.length);
  const radius = Math.max(2, Math.min(shape.stoneRadius, gap * shape.rowLength * 0.5));
  const offsets = shown.map(({ t }) => t);
  const spaced = spread(offsets, gap, shape.isRing);
  const spots = shown.map(({ stone, t }, index) => {
    const [x, y] = shape.at(spaced[index], outward(stone.color) * shape.offset);
    return { stone, t, x, y };
  });
  const nodes = [
    ...drawBand(shape, viewport, scene.cells, closeUp),
    ...ticks.flatMap(([t, label]) => drawTick(shape, t, label, spots)),
    ...visibleOffsets(keypoints, viewport).map((t) => {
      const [cx, cy] = shape.at(t, 0);
      return svg("circle.keypoint", { cx, cy, r: keypoints.length > 30 ? 2 : 4 });
    }),
    ...spots.map((spot) => drawStem(shape, spot)),
    ...spots.map(({ stone, x, y }) => drawStone(stone, x, y, radius)),
    ...visibleOffsets(suggestions, viewport).map((t) => drawStar(shape.at(t, 0))),
    ...(aim?.isLegal ? drawAim(shape, viewport, aim) : []),
    ...drawCaption(shape.caption, lines, shape.width < 440),
  ];
  return { width: shape.width, height: shape.height, nodes, spots, radius: shape.stoneRadius };
}

/**
 * Return the fraction of the way along the drawing, from 0 to 1, of each point that is in view.
 * @param {{at: Fraction}[]} points @param {Viewport} viewport
 */
function visibleOffsets(points, viewport) {
  return points.flatMap(({ at }) => viewport.offsetOf(at) ?? []);
}

/**
 * Return on which side of the drawn circle or line a colour's stones stand: 1 (outside or above)
 * for White, and -1 for Black.
 * @param {Color} color
 */
function outward(color) {
  return color === "white" ? 1 : -1;
}

/**
 * Draw the circle or the line as a thick band, coloured by who owns each part, with an outline
 * around any part that is zoomed in on.
 * @param {Shape} shape @param {Viewport} viewport @param {Interval[]} cells @param {Viewport | null} closeUp
 */
function drawBand(shape, viewport, cells, closeUp) {
  /**
   * Return the SVG path of the visible part of an interval, as a band 2 × `half` pixels thick.
   * @param {Fraction} from @param {Fraction} to @param {number} half
   */
  const outline = (from, to, half) =>
    viewport
      .clip(from, to)
      .map(([a, b]) => shape.band(a, b, half))
      .join("");
  /** Return the SVG path of all the visible territory of one colour. @param {Color} color */
  const area = (color) =>
    cells
      .filter((cell) => cell.color === color)
      .map(({ from, to }) => outline(from, to, shape.half))
      .join("");
  const zoomed =
    closeUp && outline(closeUp.start, closeUp.start.plus(closeUp.span), shape.half + 6);
  return [
    svg("path.rim", { d: shape.band(0, 1, shape.half + 1) }),
    svg("path.unowned", { d: shape.band(0, 1, shape.half) }),
    ...drawAreas(area),
    svg("path.zoomed", { d: zoomed ?? "" }),
  ];
}

/**
 * Draw one tick of the scale, with its label unless a stone would cover it.
 * @param {Shape} shape @param {number} t @param {string} label @param {Spot[]} spots
 */
function drawTick(shape, t, label, spots) {
  const [x, y] = shape.at(t, shape.half + 16);
  const line = svg("path.tick", {
    d: `M${shape.at(t, shape.half + 1)} ${shape.at(t, shape.half + 6)}`,
  });
  const reach = 2.3 * shape.stoneRadius;
  const isCovered = spots.some((spot) => Math.hypot(spot.x - x, spot.y - y) < reach);
  return isCovered || !label ? [line] : [line, svg("text.scale", { x, y }, label)];
}

/**
 * Draw the line that joins a point's true position to its stone, which is drawn off to one side.
 * @param {Shape} shape @param {Spot} spot
 */
function drawStem(shape, { stone: { color }, t, x, y }) {
  const edge = shape.at(t, outward(color) * shape.half);
  const pin = svg(`path.pin.${color}`, { d: `M${shape.at(t, 0)} ${edge}` });
  return svg("g", pin, svg("path.stem", { d: `M${edge} ${x},${y}` }));
}

/**
 * Draw a needle and a faint stone at the position that the player is about to play, or nothing if
 * that is out of view.
 * @param {Shape} shape @param {Viewport} viewport @param {{point: CurvePosition, color: Color}} aim
 */
function drawAim(shape, viewport, { point, color }) {
  const t = viewport.offsetOf(point.at);
  if (t === null) return [];
  const tip = shape.at(t, outward(color) * shape.offset);
  const tail = shape.at(t, -outward(color) * (shape.half + 5));
  return [
    svg("path.needle", { d: `M${tail} ${tip}` }),
    drawStone({ color, state: "ghost" }, ...tip, shape.stoneRadius * 0.7),
  ];
}
