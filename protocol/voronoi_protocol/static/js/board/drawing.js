// A position as SVG. White has discs on one side of the band and plain territory, and Black has
// diamonds on the other side and hatched territory, so that colour is never the only clue.

import { svg } from "../ui/dom.js";
import { spread } from "./spread.js";

/** @import { Fraction } from "../rules/fraction.js" */
/** @import { Cell } from "../rules/territory.js" */

/**
 * @typedef {object} Scene
 * @property {Cell[]} cells
 * @property {(Marker & {state?: string, label?: string, title?: string})[]} markers in order along the arena
 * @property {Position[]} keypoints
 * @property {{at: Fraction, color: Color} | null} [aim]
 * @property {Position[]} [suggestions]
 * @property {Viewport | null} [lens]
 */
/** @typedef {{marker: Marker, t: number, x: number, y: number}} Spot */

let lastHatch = 0;

/**
 * @param {Shape} shape @param {Viewport} viewport @param {Scene} scene @param {[number, string][]} ticks
 * @returns {{nodes: SVGElement[], spots: Spot[]}} `spots` are where the markers ended up
 */
export function draw(shape, viewport, scene, ticks) {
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
    ...band(shape, viewport, scene),
    ...ticks.flatMap(([t, label]) => tick(shape, t, label, spots)),
    ...placesOf(scene.keypoints, viewport).map((t) => {
      const [cx, cy] = shape.at(t, 0);
      return svg("circle", { class: "keypoint", cx, cy, r: scene.keypoints.length > 30 ? 2 : 4 });
    }),
    ...spots.map((spot) => stem(shape, spot)),
    ...spots.map(({ marker, x, y }) => symbol(marker, x, y, radius)),
    ...placesOf(scene.suggestions ?? [], viewport).map((t) => star(shape, t)),
    ...(scene.aim ? aimMark(shape, viewport, scene.aim) : []),
  ];
  return { nodes, spots };
}

/** Two lines of text in the shape's free space. @param {Shape} shape @param {string[]} lines */
export function caption(shape, [headline, detail]) {
  const [x, y] = shape.caption;
  const size = shape.width < 440 || headline.length > 14 ? "small" : "";
  return [
    svg("text", { class: `headline ${size}`, x, y: y - 10 }, headline),
    svg("text", { class: `detail ${size}`, x, y: y + (size ? 13 : 19) }, detail),
  ];
}

/** @param {{at: Fraction}[]} points @param {Viewport} viewport */
function placesOf(points, viewport) {
  return points.flatMap(({ at }) => viewport.place(at) ?? []);
}

/** @param {Color} color */
function outward(color) {
  return color === "white" ? 1 : -1;
}

/** @param {Shape} shape @param {Viewport} viewport @param {Scene} scene */
function band(shape, viewport, { cells, lens }) {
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
  const id = `hatch-${++lastHatch}`;
  const tile = { id, width: 7, height: 7, patternUnits: "userSpaceOnUse" };
  const stripe = svg("rect", { class: "hatch", width: 1.5, height: 7 });
  const black = area("black");
  const zoomed = lens ? outline(lens.start, lens.start.plus(lens.span), shape.half + 6) : "";
  return [
    svg("pattern", { ...tile, patternTransform: "rotate(45)" }, stripe),
    svg("path", { class: "rim", d: shape.band(0, 1, shape.half + 1) }),
    svg("path", { class: "unowned", d: shape.band(0, 1, shape.half) }),
    svg("path", { class: "area white", d: area("white") }),
    svg("path", { class: "area black", d: black }),
    svg("path", { fill: `url(#${id})`, d: black }),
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
  return isCovered ? [line] : [line, svg("text", { class: "scale", x, y }, label)];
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

/** @param {Scene["markers"][number]} marker @param {number} x @param {number} y @param {number} r */
function symbol({ color, state = "", label, title }, x, y, r) {
  const tip = r * 1.2;
  const disc = `M0,${-r} A${r},${r} 0 0 0 0,${r} A${r},${r} 0 0 0 0,${-r}Z`;
  const diamond = `M0,${-tip} ${tip},0 0,${tip} ${-tip},0Z`;
  return svg(
    "g",
    { class: `stone ${color} ${state}`, transform: `translate(${x} ${y})` },
    title && svg("title", {}, title),
    svg("circle", { class: "halo", r: tip + 2.5 }),
    svg("path", { class: "body", d: color === "white" ? disc : diamond }),
    r >= 9 && label && svg("text", { "font-size": r * (1.15 - 0.15 * label.length) }, label),
  );
}

/** @param {Shape} shape @param {number} t */
function star(shape, t) {
  const corners = Array.from({ length: 10 }, (_, index) => {
    const [reach, angle] = [index % 2 ? 5 : 11, (index * Math.PI) / 5];
    return [reach * Math.sin(angle), -reach * Math.cos(angle)];
  });
  const transform = `translate(${shape.at(t, 0)})`;
  return svg("path", { class: "suggestion", transform, d: `M${corners.join(" ")}Z` });
}

/** @param {Shape} shape @param {Viewport} viewport @param {{at: Fraction, color: Color}} aim */
function aimMark(shape, viewport, { at, color }) {
  const t = viewport.place(at);
  if (t === null) return [];
  const tip = shape.at(t, outward(color) * shape.offset);
  const tail = shape.at(t, -outward(color) * (shape.half + 5));
  const ghost = { at, color, side: 0, ply: 0, state: "ghost" };
  return [
    svg("path", { class: "needle", d: `M${tail} ${tip}` }),
    symbol(ghost, ...tip, shape.marker * 0.7),
  ];
}
