// The square as SVG, with y upwards. Floats are for the drawing only.

import { svg } from "../../ui/dom.js";
import { areas, caption, pattern, star, symbol } from "../symbols.js";

/** @import { Lattice } from "./lattice.js" */
/** @import { Polygon } from "./square.js" */
/** @typedef {[number, number]} Pair */

const MARGIN = 17;
const CAPTION_HEIGHT = 34;
const LOUPE = { size: 96, power: 2.5 };
const MAP_SIZE = 64;

/** A part of the square, shown in a square of pixels. */
class Frame {
  /** @param {Pair} corner its top left pixel @param {number} size in pixels
   * @param {Pair} centre @param {number} span in parts of the square's side */
  constructor([left, top], size, centre = [0.5, 0.5], span = 1) {
    this.box = { x: left, y: top, width: size, height: size };
    this.low = centre.map((c) => Math.max(0, Math.min(1 - span, c - span / 2)));
    this.span = span;
    this.scale = size / span;
  }

  /** @param {Pair} place @returns {Pair} */
  pixel([x, y]) {
    const { box, low, scale } = this;
    return [box.x + (x - low[0]) * scale, box.y + box.height - (y - low[1]) * scale];
  }

  /** The nearest place that is shown. @param {Pair} pixel @returns {Pair} */
  place([x, y]) {
    const { box, low, scale, span } = this;
    /** @param {number} pixels */
    const within = (pixels) => Math.max(0, Math.min(span, pixels / scale));
    return [low[0] + within(x - box.x), low[1] + within(box.y + box.height - y)];
  }

  /** @param {Pair} pixel */
  holds([x, y], slack = 0.5) {
    const reach = this.box.width / 2;
    const [dx, dy] = [x - this.box.x - reach, y - this.box.y - reach];
    return Math.max(Math.abs(dx), Math.abs(dy)) <= reach + slack;
  }

  /** @param {Polygon} cell */
  outline({ corners }) {
    return `M${corners.map((corner) => this.pixel(corner).map((c) => c.toFixed(1))).join(" ")}Z`;
  }

  /** With all that is outside cut off. @param {Child[]} nodes */
  around(...nodes) {
    return svg("svg", { ...this.box, viewBox: Object.values(this.box).join(" ") }, ...nodes);
  }
}

/**
 * `under` gives the place under a pixel, and whether it is on the map beside a close-up.
 * @param {Lattice} lattice @param {number} n @param {number} width @param {Scene<Point, Polygon>} scene
 */
export function drawSquare(lattice, n, width, scene) {
  const { closeUp, aim, lines } = scene;
  const size = width - 2 * MARGIN;
  const top = MARGIN + (lines ? CAPTION_HEIGHT : 0);
  const span = 10 ** -(closeUp?.zoom ?? 0);
  const centre = closeUp?.centre && pairOf(closeUp.centre);
  const frame = new Frame([MARGIN, top], size, centre, span);
  const reach = lattice.spacing.toNumber() * frame.scale;
  const room = Math.max(reach / 2, frame.scale / (6 * Math.sqrt(2 * n)));
  const radius = Math.max(4, Math.min(width < 440 ? 9 : 12, room));
  const discRadius = scene.markers.length < 2 * n ? lattice.spacing.toNumber() : 0;

  /** @param {Point[]} points */
  const shown = (points) => points.map((p) => frame.pixel(pairOf(p))).filter((p) => frame.holds(p));
  const spots = scene.markers.flatMap((marker) =>
    shown([marker]).map(([x, y]) => ({ marker, x, y })),
  );
  const [aimSpot = null] = shown(aim ? [aim.point] : []);
  const map = closeUp ? new Frame([MARGIN + size - MAP_SIZE - 6, top + 6], MAP_SIZE) : null;
  const nodes = [
    svg("rect", { class: "unowned", ...frame.box }),
    frame.around(...ground(frame, scene, discRadius), ...gridDots(frame, lattice.grid)),
    svg("rect", { class: "frame", ...frame.box }),
    ...(scene.isPlain ? [] : axes(frame)),
    ...(aim && aimSpot ? [crosshair(frame, aimSpot, aim.isLegal)] : []),
    ...spots.map(({ marker, x, y }) => symbol(marker, x, y, radius)),
    ...shown(scene.suggestions ?? []).map(star),
    ...(aim && aimSpot ? [aimSymbol(aim, aimSpot, radius)] : []),
    ...(map ? overview(map, frame, scene) : []),
    ...(aim?.isCovered && aimSpot ? loupe(frame, scene, aim, discRadius) : []),
    ...caption([width / 2, 22], lines, true),
  ];
  /** @param {number} x @param {number} y */
  function under(x, y) {
    if (map?.holds([x, y])) return { place: map.place([x, y]), steers: true };
    return frame.holds([x, y], MARGIN) ? { place: frame.place([x, y]), steers: false } : null;
  }
  return { width, height: top + size + MARGIN + 2, nodes, spots, radius, aimSpot, under };
}

/** @param {Point} point @returns {Pair} */
function pairOf({ x, y }) {
  return [x.toNumber(), y.toNumber()];
}

/** @param {Frame} frame @param {Polygon[]} cells */
function coloured(frame, cells) {
  return areas((color) =>
    cells.flatMap((cell) => (cell.color === color ? frame.outline(cell) : [])).join(""),
  );
}

/** The cells, the discs, and the outline of the cell that the aim would take.
 * @param {Frame} frame @param {Scene<Point, Polygon>} scene @param {number} discRadius */
function ground(frame, { cells, markers, aim }, discRadius) {
  const r = discRadius * frame.scale;
  const discs = (r ? markers : []).map((marker) => {
    const [x, y] = frame.pixel(pairOf(marker));
    return `M${x - r},${y}a${r},${r} 0 0 0 ${2 * r},0a${r},${r} 0 0 0 ${-2 * r},0Z`;
  });
  const taken = aim?.isLegal && frame.outline(cells[cells.length - 1]);
  return [
    ...coloured(frame, cells),
    svg("path", { class: "borders", d: cells.map((cell) => frame.outline(cell)).join("") }),
    r > 0 && svg("path", { class: "discs", d: discs.join("") }),
    taken && svg("path", { class: "taken", d: taken }),
  ];
}

/** The positions, where they are far enough apart to see. @param {Frame} frame @param {number} grid */
function gridDots(frame, grid) {
  const step = frame.scale / grid;
  if (step < 8) return [];
  const [x, y] = frame.pixel([0, 0]).map((origin) => (origin - step / 2) % step);
  const dot = svg("circle", { class: "site", cx: step / 2, cy: step / 2, r: step < 20 ? 1.2 : 2 });
  const { tile, fill } = pattern({ x, y, width: step, height: step }, dot);
  return [tile, svg("rect", { ...frame.box, fill })];
}

/** @param {Frame} frame */
function axes({ box, low, span }) {
  /** @param {number} x @param {number} y @param {string} text */
  const label = (x, y, text) => svg("text", { class: "scale small", x, y }, text);
  const [left, below] = [box.x - 10, box.y + box.height + 11];
  if (span < 1) {
    const places = Math.round(2 - Math.log10(span));
    const [xs, ys] = low.map((c) => [c, c + span].map((end) => end.toFixed(places)).join(" to "));
    return [label(box.x + box.width / 2, below, `x ${xs}, y ${ys}`)];
  }
  return [
    label(left, below, "0"),
    ...["½", "1"].flatMap((text, index) => {
      const along = (box.width * (index + 1)) / 2;
      return [label(box.x + along, below, text), label(left, box.y + box.height - along, text)];
    }),
  ];
}

/** Lines from edge to edge, which show on either side of a finger.
 * @param {Frame} frame @param {Pair} pixel @param {boolean} isLegal */
function crosshair({ box }, [x, y], isLegal) {
  const d = `M${box.x},${y}h${box.width}M${x},${box.y}v${box.height}`;
  return svg("path", { class: `crosshair ${isLegal ? "" : "refused"}`, d });
}

/** @param {{color: Color, isLegal: boolean}} aim @param {Pair} pixel @param {number} radius */
function aimSymbol({ color, isLegal }, [x, y], radius) {
  if (isLegal) return symbol({ color, state: "ghost" }, x, y, radius * 0.8);
  return svg("path", { class: "cross", d: `M${x - 6},${y - 6}l12,12m0,-12l-12,12` });
}

/** The whole square in small, with the close-up marked.
 * @param {Frame} map @param {Frame} frame @param {Scene<Point, Polygon>} scene */
function overview(map, { low, span }, { cells }) {
  const [x, y] = map.pixel([low[0] + span / 2, low[1] + span / 2]);
  return [
    svg("rect", { class: "inset", ...map.box }),
    ...coloured(map, cells),
    svg("rect", { class: "frame", ...map.box }),
    svg("rect", { class: "taken", x: x - 4, y: y - 4, width: 8, height: 8 }),
  ];
}

/** What a finger hides, enlarged in the top corner that is farther from it.
 * @param {Frame} frame @param {Scene<Point, Polygon>} scene
 * @param {NonNullable<Scene<Point>["aim"]>} aim @param {number} discRadius */
function loupe(frame, scene, aim, discRadius) {
  const { box } = frame;
  const place = pairOf(aim.point);
  const isLeft = frame.pixel(place)[0] < box.x + box.width / 2;
  const left = isLeft ? box.x + box.width - LOUPE.size - 6 : box.x + 6;
  const span = LOUPE.size / (LOUPE.power * frame.scale);
  const glass = new Frame([left, box.y + 6], LOUPE.size, place, span);
  const stones = scene.markers.flatMap((marker) => {
    const pixel = glass.pixel(pairOf(marker));
    return glass.holds(pixel, 8) ? symbol({ color: marker.color }, ...pixel, 7) : [];
  });
  return [
    svg("rect", { class: "inset loupe", ...glass.box }),
    glass.around(
      ...ground(glass, scene, discRadius),
      ...stones,
      aimSymbol(aim, glass.pixel(place), 8),
    ),
    svg("rect", { class: "frame", ...glass.box }),
  ];
}
