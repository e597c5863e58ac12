// Draws the square as SVG, with y upwards. Floats are used only for drawing.

import { svg } from "../../ui/dom.js";
import { drawAreas, drawCaption, drawStar, drawStone, fillPattern } from "../symbols.js";

/** @import { Lattice } from "./lattice.js" */
/** @import { Polygon } from "./square.js" */
/** @typedef {[number, number]} XY */

const MARGIN = 17;
const CAPTION_HEIGHT = 34;
const LOUPE = { size: 96, power: 2.5 };
const MAP_SIZE = 64;

/** A mapping between a part of the unit square and a square of pixels. */
class Frame {
  /** @param {XY} corner its top left pixel @param {number} size in pixels
   * @param {XY} centre @param {number} span the fraction of the square's side that is shown */
  constructor([left, top], size, centre = [0.5, 0.5], span = 1) {
    this.box = { x: left, y: top, width: size, height: size };
    this.low = centre.map((c) => Math.max(0, Math.min(1 - span, c - span / 2)));
    this.span = span;
    this.scale = size / span;
  }

  /**
   * Return the pixel at which coordinates in the unit square are drawn.
   * @param {XY} coordinates @returns {XY}
   */
  pixel([x, y]) {
    const { box, low, scale } = this;
    return [box.x + (x - low[0]) * scale, box.y + box.height - (y - low[1]) * scale];
  }

  /**
   * Return the coordinates under a pixel, clamped to the part of the square that is shown.
   * @param {XY} pixel @returns {XY}
   */
  coordinates([x, y]) {
    const { box, low, scale, span } = this;
    /** @param {number} pixels */
    const within = (pixels) => Math.max(0, Math.min(span, pixels / scale));
    return [low[0] + within(x - box.x), low[1] + within(box.y + box.height - y)];
  }

  /**
   * Return whether a pixel is inside the frame, or within `tolerance` pixels of it.
   * @param {XY} pixel
   */
  contains([x, y], tolerance = 0.5) {
    const reach = this.box.width / 2;
    const [dx, dy] = [x - this.box.x - reach, y - this.box.y - reach];
    return Math.max(Math.abs(dx), Math.abs(dy)) <= reach + tolerance;
  }

  /** Return the SVG path of a cell. @param {Polygon} cell */
  outline({ corners }) {
    return `M${corners.map((corner) => this.pixel(corner).map((c) => c.toFixed(1))).join(" ")}Z`;
  }

  /**
   * Wrap SVG nodes in an element that cuts off whatever is outside the frame.
   * @param {Child[]} nodes
   */
  clip(...nodes) {
    return svg("svg", { ...this.box, viewBox: Object.values(this.box).join(" ") }, ...nodes);
  }
}

/**
 * Draw the board of a game on the square. The result's `hitTest` gives the coordinates under a
 * pixel, and whether the pixel is on the overview map that is shown while zoomed in.
 * @param {Lattice} lattice @param {number} n @param {number} width @param {Scene<Point, Polygon>} scene
 */
export function drawSquare(lattice, n, width, scene) {
  const { closeUp, aim, lines } = scene;
  const size = width - 2 * MARGIN;
  const top = MARGIN + (lines ? CAPTION_HEIGHT : 0);
  const span = 10 ** -(closeUp?.zoom ?? 0);
  const centre = closeUp?.centre && toFloats(closeUp.centre);
  const frame = new Frame([MARGIN, top], size, centre, span);
  const reach = lattice.spacing.toNumber() * frame.scale;
  const room = Math.max(reach / 2, frame.scale / (6 * Math.sqrt(2 * n)));
  const radius = Math.max(4, Math.min(width < 440 ? 9 : 12, room));
  const discRadius = scene.stones.length < 2 * n ? lattice.spacing.toNumber() : 0;

  /** @param {Point[]} points */
  const visiblePixels = (points) =>
    points.map((p) => frame.pixel(toFloats(p))).filter((p) => frame.contains(p));
  const spots = scene.stones.flatMap((stone) =>
    visiblePixels([stone]).map(([x, y]) => ({ stone, x, y })),
  );
  const [aimSpot = null] = visiblePixels(aim ? [aim.point] : []);
  const map = closeUp ? new Frame([MARGIN + size - MAP_SIZE - 6, top + 6], MAP_SIZE) : null;
  const nodes = [
    svg("rect.unowned", { ...frame.box }),
    frame.clip(...drawCells(frame, scene, discRadius), ...drawGridDots(frame, lattice.grid)),
    svg("rect.frame", { ...frame.box }),
    ...(scene.hidesScale ? [] : drawAxes(frame)),
    ...(aim && aimSpot ? [drawCrosshair(frame, aimSpot, aim.isLegal)] : []),
    ...spots.map(({ stone, x, y }) => drawStone(stone, x, y, radius)),
    ...visiblePixels(scene.suggestions ?? []).map(drawStar),
    ...(aim && aimSpot ? [drawAimSymbol(aim, aimSpot, radius)] : []),
    ...(map ? drawMap(map, frame, scene) : []),
    ...(aim?.isUnderFinger && aimSpot ? drawLoupe(frame, scene, aim, discRadius) : []),
    ...drawCaption([width / 2, 22], lines, true),
  ];
  /**
   * Return the square's coordinates under a pixel, and whether the pixel is on the overview map
   * that is shown while zoomed in. Return null for a pixel off the board.
   * @param {XY} pixel
   */
  function hitTest(pixel) {
    const under = map?.contains(pixel) ? map : frame;
    if (!under.contains(pixel, MARGIN)) return null;
    return { xy: under.coordinates(pixel), movesCloseUp: under === map };
  }
  return { width, height: top + size + MARGIN + 2, nodes, spots, radius, aimSpot, hitTest };
}

/** @param {Point} point @returns {XY} */
function toFloats({ x, y }) {
  return [x.toNumber(), y.toNumber()];
}

/** Fill the cells in the colours of their owners. @param {Frame} frame @param {Polygon[]} cells */
function drawOwners(frame, cells) {
  return drawAreas((color) =>
    cells.flatMap((cell) => (cell.color === color ? frame.outline(cell) : [])).join(""),
  );
}

/**
 * Draw the square's Voronoi cells, the disc around each stone in which no point may go, and the
 * outline of the cell that the point about to be played would take.
 * @param {Frame} frame @param {Scene<Point, Polygon>} scene @param {number} discRadius
 */
function drawCells(frame, { cells, stones, aim }, discRadius) {
  const r = discRadius * frame.scale;
  const discs = (r ? stones : []).map((stone) => {
    const [x, y] = frame.pixel(toFloats(stone));
    return `M${x - r},${y}a${r},${r} 0 0 0 ${2 * r},0a${r},${r} 0 0 0 ${-2 * r},0Z`;
  });
  const taken = aim?.isLegal && frame.outline(cells[cells.length - 1]);
  return [
    ...drawOwners(frame, cells),
    svg("path.borders", { d: cells.map((cell) => frame.outline(cell)).join("") }),
    r > 0 && svg("path.discs", { d: discs.join("") }),
    taken && svg("path.taken", { d: taken }),
  ];
}

/**
 * Draw a dot on each grid position, unless the dots would be too close to tell apart.
 * @param {Frame} frame @param {number} grid
 */
function drawGridDots(frame, grid) {
  const step = frame.scale / grid;
  if (step < 8) return [];
  const [x, y] = frame.pixel([0, 0]).map((origin) => (origin - step / 2) % step);
  const dot = svg("circle.site", { cx: step / 2, cy: step / 2, r: step < 20 ? 1.2 : 2 });
  const { tile, fill } = fillPattern({ x, y, width: step, height: step }, dot);
  return [tile, svg("rect", { ...frame.box, fill })];
}

/** Draw the labels of the axes, or in a close-up the ranges of x and y. @param {Frame} frame */
function drawAxes({ box, low, span }) {
  /** @param {number} x @param {number} y @param {string} text */
  const label = (x, y, text) => svg("text.scale.small", { x, y }, text);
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

/**
 * Draw lines through a pixel from edge to edge, so that they show on both sides of a finger.
 * @param {Frame} frame @param {XY} pixel @param {boolean} isLegal
 */
function drawCrosshair({ box }, [x, y], isLegal) {
  const d = `M${box.x},${y}h${box.width}M${x},${box.y}v${box.height}`;
  return svg("path", { class: `crosshair ${isLegal ? "" : "refused"}`, d });
}

/**
 * Mark the position that the player is about to play: with a faint stone if it is legal, or else
 * with a cross.
 * @param {{color: Color, isLegal: boolean}} aim @param {XY} pixel @param {number} radius
 */
function drawAimSymbol({ color, isLegal }, [x, y], radius) {
  if (isLegal) return drawStone({ color, state: "ghost" }, x, y, radius * 0.8);
  return svg("path.cross", { d: `M${x - 6},${y - 6}l12,12m0,-12l-12,12` });
}

/**
 * Draw a small map of the whole square, with a mark where the close-up is.
 * @param {Frame} map @param {Frame} frame @param {Scene<Point, Polygon>} scene
 */
function drawMap(map, { low, span }, { cells }) {
  const [x, y] = map.pixel([low[0] + span / 2, low[1] + span / 2]);
  return [
    svg("rect.inset", { ...map.box }),
    ...drawOwners(map, cells),
    svg("rect.frame", { ...map.box }),
    svg("rect.taken", { x: x - 4, y: y - 4, width: 8, height: 8 }),
  ];
}

/**
 * Draw a magnified view of what a finger hides, in the top corner farther from the finger.
 * @param {Frame} frame @param {Scene<Point, Polygon>} scene
 * @param {NonNullable<Scene<Point>["aim"]>} aim @param {number} discRadius
 */
function drawLoupe(frame, scene, aim, discRadius) {
  const { box } = frame;
  const coordinates = toFloats(aim.point);
  const isLeft = frame.pixel(coordinates)[0] < box.x + box.width / 2;
  const left = isLeft ? box.x + box.width - LOUPE.size - 6 : box.x + 6;
  const span = LOUPE.size / (LOUPE.power * frame.scale);
  const glass = new Frame([left, box.y + 6], LOUPE.size, coordinates, span);
  const symbols = scene.stones.flatMap((stone) => {
    const pixel = glass.pixel(toFloats(stone));
    return glass.contains(pixel, 8) ? drawStone({ color: stone.color }, ...pixel, 7) : [];
  });
  return [
    svg("rect.inset.loupe", { ...glass.box }),
    glass.clip(
      ...drawCells(glass, scene, discRadius),
      ...symbols,
      drawAimSymbol(aim, glass.pixel(coordinates), 8),
    ),
    svg("rect.frame", { ...glass.box }),
  ];
}
