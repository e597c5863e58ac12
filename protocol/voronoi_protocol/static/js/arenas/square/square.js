// The unit square, with Euclidean distance.

import { SIDE_NAMES } from "../../rules/colors.js";
import { Fraction, HALF, ONE, ZERO } from "../../rules/fraction.js";
import { approximate, positionLabel } from "../../rules/numerals.js";
import { parsePoints, pointAt } from "../../rules/position.js";
import { refusal, requireFree } from "../../rules/refusals.js";
import { areaOf, voronoiCells } from "./cells.js";
import { drawSquare } from "./drawing.js";
import { FINEST_GRID, Lattice } from "./lattice.js";

/** @import { Site } from "./cells.js" */

/**
 * A cell to draw, with its corners as floats from 0 to 1.
 * @typedef {{corners: [number, number][], color: Color}} Polygon
 */

// A coordinate that is at most this far outside the square is read as on its edge.
const DRIFT = new Fraction(1, 2 * FINEST_GRID);

/** @type {Arena<Point, Polygon>} */
export const SQUARE = {
  dimensions: 2,
  middle: pointAt(HALF, HALF),
  maxN: 50,
  variants: ["spacing"],
  defaultGrid: FINEST_GRID,

  words: {
    examples: "0.25, 0.5 for x, y",
    snap: "Slide out of the discs, to the nearest legal position",
    tips: [
      "No point may go inside the disc around another. Positions are x, y from the bottom left.",
      "With a finger, tap or drag to aim. Then tap the aim again, or press Place.",
    ],
    defence: "Cells of even size leave her the least to take.",
  },
  parse: parsePoints,

  largestOpening: (n) => n,

  /** Return a point rounded to the grid, or throw `IllegalMove` if it may not join `batch`. */
  validate(game, wanted, batch) {
    if ([wanted.x, wanted.y].some((c) => c.minus(HALF).abs().compare(HALF.plus(DRIFT)) > 0)) {
      throw refusal(wanted, "is outside the arena", "x and y run from 0 to 1");
    }
    const lattice = new Lattice(game.rules);
    const steps = lattice.steps(wanted);
    const point = lattice.point(steps);
    requireFree(game, point, batch);
    const near = [...game.stones, ...batch].find((other) =>
      lattice.areTooClose(steps, lattice.steps(other)),
    );
    if (!near) return point;
    const owner = game.stoneAt(near)?.color;
    const whose = owner ? `${SIDE_NAMES[owner]}’s` : "the staged";
    const advice = `any two points are at least ${approximate(lattice.spacing)} apart`;
    throw refusal(point, `is too close to ${whose} ${positionLabel(near)}`, advice);
  },

  /** Return the stones' cells as polygons to draw, and both sides' exact shares. */
  territory(rules, stones) {
    const lattice = new Lattice(rules);
    const side = BigInt(lattice.grid);
    const sites = stones.map((stone) => /** @type {Site} */ (lattice.steps(stone).map(BigInt)));
    const exact = voronoiCells(sites, side);
    const white = areaOf(exact, (index) => stones[index].color === "white", side);
    const cells = exact.map((corners, index) => ({
      color: stones[index].color,
      corners: corners.map(({ x, y, w }) => {
        const whole = Number(w * side);
        return /** @type {[number, number]} */ ([Number(x) / whole, Number(y) / whole]);
      }),
    }));
    return { stones, cells, shares: { white, black: stones.length ? ONE.minus(white) : ZERO } };
  },

  squaredDistance: (a, b) => a.x.minus(b.x).squared().plus(a.y.minus(b.y).squared()),

  order: (a, b) => a.x.compare(b.x) || a.y.compare(b.y),

  /** Return the grid position that one press of an arrow key leads to. */
  step(game, from, direction, zoom, isFine) {
    const lattice = new Lattice(game.rules);
    const stride = lattice.stride(10 ** zoom * (isFine ? 1000 : 20));
    const [x, y] = lattice.steps(from).map((steps, axis) => {
      const whole = direction[axis] > 0 ? Math.floor(steps / stride) : Math.ceil(steps / stride);
      return lattice.rounded(direction[axis] ? (whole + direction[axis]) * stride : steps, 1);
    });
    return lattice.point([x, y]);
  },

  /** Return the legal position nearest to `point`, or null if none is near. */
  nearestLegal(game, point, batch, zoom) {
    const lattice = new Lattice(game.rules);
    const taken = [...game.stones, ...batch].map((other) => lattice.steps(other));
    const free = lattice.nearestFree(lattice.steps(point), taken, clickStride(lattice, zoom));
    return free && lattice.point(free);
  },

  /** Return the zoom level at which about ten grid steps are in view. */
  maxZoom: (rules) => Math.max(0, String(new Lattice(rules).grid).length - 2),

  /** Draw a scene on the square, zoomed in if the scene has a close-up. */
  draw(rules, width, scene) {
    const lattice = new Lattice(rules);
    const { hitTest, ...drawing } = drawSquare(lattice, rules.n, width, scene);
    const zoom = scene.closeUp?.zoom ?? 0;
    return {
      ...drawing,
      /**
       * Return the grid position under a pixel and what a click there does, or null off the board.
       */
      locate(x, y) {
        const found = hitTest([x, y]);
        if (!found) return null;
        const stride = clickStride(lattice, found.movesCloseUp ? 0 : zoom);
        const [across, up] = found.xy.map((c) => lattice.rounded(c * lattice.grid, stride));
        const point = lattice.point([across, up]);
        return {
          point,
          movesCloseUp: found.movesCloseUp,
          intended: (game, staged, { snap }) =>
            (snap && SQUARE.nearestLegal?.(game, point, staged, zoom)) || point,
        };
      },
    };
  },
};

/**
 * Return the grid steps to which a click is rounded: a thousandth of what is in view.
 * @param {Lattice} lattice @param {number} zoom
 */
function clickStride(lattice, zoom) {
  return lattice.stride(10 ** (zoom + 3));
}
