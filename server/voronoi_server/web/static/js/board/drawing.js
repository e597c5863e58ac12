// A position as SVG. White has discs on one side of the band and plain territory, and Black has
// diamonds on the other side and hatched territory, so that colour is never the only clue.

import { svg } from "../ui/dom.js";
import { spread } from "./spread.js";

/** @import { Fraction } from "../rules/fraction.js" */
/** @import { Position } from "../rules/position.js" */
/** @import { Cell, Stone } from "../rules/territory.js" */
/** @import { Frame } from "./frame.js" */
/** @import { Shape } from "./shapes.js" */

/**
 * @typedef {object} Scene
 * @property {Cell[]} cells
 * @property {(Stone & {state?: string, label?: string})[]} stones in order along the arena
 * @property {Position[]} keypoints
 * @property {{at: Fraction, color: Color} | null} [aim]
 * @property {Position[]} [suggestions]
 * @property {Frame | null} [lens]
 */
/** @typedef {{stone: Stone, t: number, x: number, y: number}} Spot */

let lastHatch = 0;

/**
 * @param {Shape} shape @param {Frame} frame @param {Scene} scene @param {[number, string][]} ticks
 * @returns {{nodes: SVGElement[], spots: Spot[]}} `spots` are where the stones ended up
 */
export function draw(shape, frame, scene, ticks) {
  const shown = scene.stones
    .flatMap((stone) => placesOf([stone], frame).map((t) => ({ stone, t })))
    .sort((a, b) => a.t - b.t);
  const gap = Math.min((2 * shape.stone + 3) / shape.lap, 0.7 / shown.length);
  const radius = Math.max(2, Math.min(shape.stone, gap * shape.lap * 0.5));
  const places = shown.map(({ t }) => t);
  const stands = spread(places, gap, shape.closed);
  const spots = shown.map(({ stone, t }, index) => {
    const [x, y] = shape.at(stands[index], outward(stone.color) * shape.lane);
    return { stone, t, x, y };
  });
  const nodes = [
    ...band(shape, frame, scene),
    ...ticks.flatMap(([t, label]) => tick(shape, t, label, spots)),
    ...placesOf(scene.keypoints, frame).map((t) => {
      const [cx, cy] = shape.at(t, 0);
      return svg("circle", { class: "keypoint", cx, cy, r: scene.keypoints.length > 30 ? 2 : 4 });
    }),
    ...spots.map((spot) => stem(shape, spot)),
    ...spots.map(({ stone, x, y }) => marker(stone, x, y, radius)),
    ...placesOf(scene.suggestions ?? [], frame).map((t) => star(shape, t)),
    ...(scene.aim ? needle(shape, frame, scene.aim) : []),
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

/** @param {{at: Fraction}[]} points @param {Frame} frame */
function placesOf(points, frame) {
  return points.flatMap(({ at }) => frame.place(at) ?? []);
}

/** @param {Color} color */
function outward(color) {
  return color === "white" ? 1 : -1;
}

/** @param {Shape} shape @param {Frame} frame @param {Scene} scene */
function band(shape, frame, { cells, lens }) {
  /** @param {Fraction} from @param {Fraction} to @param {number} half */
  const outline = (from, to, half) =>
    frame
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
  const isCovered = spots.some((spot) => Math.hypot(spot.x - x, spot.y - y) < 2.3 * shape.stone);
  return isCovered ? [line] : [line, svg("text", { class: "scale", x, y }, label)];
}

/** From a point's true place to its stone. @param {Shape} shape @param {Spot} spot */
function stem(shape, { stone: { color }, t, x, y }) {
  const edge = shape.at(t, outward(color) * shape.half);
  return svg(
    "g",
    {},
    svg("path", { class: `pin ${color}`, d: `M${shape.at(t, 0)} ${edge}` }),
    svg("path", { class: "stem", d: `M${edge} ${x},${y}` }),
  );
}

/** @param {Scene["stones"][number]} stone @param {number} x @param {number} y @param {number} r */
function marker({ color, state = "", label }, x, y, r) {
  const tip = r * 1.2;
  return svg(
    "g",
    { class: `stone ${color} ${state}`, transform: `translate(${x} ${y})` },
    svg("circle", { class: "halo", r: tip + 2.5 }),
    color === "white"
      ? svg("circle", { class: "body", r })
      : svg("path", { class: "body", d: `M0,${-tip} ${tip},0 0,${tip} ${-tip},0Z` }),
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

/** @param {Shape} shape @param {Frame} frame @param {{at: Fraction, color: Color}} aim */
function needle(shape, frame, { at, color }) {
  const t = frame.place(at);
  if (t === null) return [];
  const tip = shape.at(t, outward(color) * shape.lane);
  const tail = shape.at(t, -outward(color) * (shape.half + 5));
  const ghost = { at, color, side: 0, ply: 0, state: "ghost" };
  return [
    svg("path", { class: "needle", d: `M${tail} ${tip}` }),
    marker(ghost, ...tip, shape.stone * 0.7),
  ];
}
