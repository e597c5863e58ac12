// The circle and the line as SVG: a band, with White's stones on one side and Black's on the other.

import { svg } from "../../ui/dom.js";
import { areas, caption, star, symbol } from "../symbols.js";
import { spread } from "./spread.js";

/** @import { Shape } from "./shapes.js" */
/** @import { Stretch } from "./territory.js" */
/** @import { Viewport } from "./viewport.js" */
/** @typedef {{marker: Marker<Place>, t: number, x: number, y: number}} Spot */

/**
 * @param {Shape} shape @param {Viewport} viewport @param {Scene<Place, Stretch>} scene
 * @param {[number, string][]} ticks @param {Viewport | null} lens to outline
 */
export function drawCurve(shape, viewport, scene, ticks, lens) {
  const { keypoints = [], suggestions = [], aim, lines } = scene;
  const shown = scene.markers
    .flatMap((marker) => placesOf([marker], viewport).map((t) => ({ marker, t })))
    .sort((a, b) => a.t - b.t);
  const gap = Math.min((2 * shape.marker + 3) / shape.rowLength, 0.7 / shown.length);
  const radius = Math.max(2, Math.min(shape.marker, gap * shape.rowLength * 0.5));
  const places = shown.map(({ t }) => t);
  const spaced = spread(places, gap, shape.closed);
  const spots = shown.map(({ marker, t }, index) => {
    const [x, y] = shape.at(spaced[index], outward(marker.color) * shape.offset);
    return { marker, t, x, y };
  });
  const nodes = [
    ...band(shape, viewport, scene.cells, lens),
    ...ticks.flatMap(([t, label]) => tick(shape, t, label, spots)),
    ...placesOf(keypoints, viewport).map((t) => {
      const [cx, cy] = shape.at(t, 0);
      return svg("circle", { class: "keypoint", cx, cy, r: keypoints.length > 30 ? 2 : 4 });
    }),
    ...spots.map((spot) => stem(shape, spot)),
    ...spots.map(({ marker, x, y }) => symbol(marker, x, y, radius)),
    ...placesOf(suggestions, viewport).map((t) => star(shape.at(t, 0))),
    ...(aim?.isLegal ? aimMark(shape, viewport, aim) : []),
    ...caption(shape.caption, lines, shape.width < 440),
  ];
  return { width: shape.width, height: shape.height, nodes, spots, radius: shape.marker };
}

/** @param {{at: Fraction}[]} points @param {Viewport} viewport */
function placesOf(points, viewport) {
  return points.flatMap(({ at }) => viewport.place(at) ?? []);
}

/** @param {Color} color */
function outward(color) {
  return color === "white" ? 1 : -1;
}

/** @param {Shape} shape @param {Viewport} viewport @param {Stretch[]} cells @param {Viewport | null} lens */
function band(shape, viewport, cells, lens) {
  /** @param {Fraction} from @param {Fraction} to @param {number} half */
  const outline = (from, to, half) =>
    viewport
      .clip(from, to)
      .map(([a, b]) => shape.band(a, b, half))
      .join("");
  /** @param {Color} color */
  const area = (color) =>
    cells
      .filter((cell) => cell.color === color)
      .map(({ from, to }) => outline(from, to, shape.half))
      .join("");
  const zoomed = lens ? outline(lens.start, lens.start.plus(lens.span), shape.half + 6) : "";
  return [
    svg("path", { class: "rim", d: shape.band(0, 1, shape.half + 1) }),
    svg("path", { class: "unowned", d: shape.band(0, 1, shape.half) }),
    ...areas(area),
    svg("path", { class: "zoomed", d: zoomed }),
  ];
}

/** @param {Shape} shape @param {number} t @param {string} label @param {Spot[]} spots */
function tick(shape, t, label, spots) {
  const [x, y] = shape.at(t, shape.half + 16);
  const line = svg("path", {
    class: "tick",
    d: `M${shape.at(t, shape.half + 1)} ${shape.at(t, shape.half + 6)}`,
  });
  const isCovered = spots.some((spot) => Math.hypot(spot.x - x, spot.y - y) < 2.3 * shape.marker);
  return isCovered || !label ? [line] : [line, svg("text", { class: "scale", x, y }, label)];
}

/** From a point's true place to its marker. @param {Shape} shape @param {Spot} spot */
function stem(shape, { marker: { color }, t, x, y }) {
  const edge = shape.at(t, outward(color) * shape.half);
  return svg(
    "g",
    {},
    svg("path", { class: `pin ${color}`, d: `M${shape.at(t, 0)} ${edge}` }),
    svg("path", { class: "stem", d: `M${edge} ${x},${y}` }),
  );
}

/** @param {Shape} shape @param {Viewport} viewport @param {{point: Place, color: Color}} aim */
function aimMark(shape, viewport, { point, color }) {
  const t = viewport.place(point.at);
  if (t === null) return [];
  const tip = shape.at(t, outward(color) * shape.offset);
  const tail = shape.at(t, -outward(color) * (shape.half + 5));
  return [
    svg("path", { class: "needle", d: `M${tail} ${tip}` }),
    symbol({ color, state: "ghost" }, ...tip, shape.marker * 0.7),
  ];
}
