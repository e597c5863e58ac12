// The unit square, with Euclidean distance.

import { SIDE_NAMES } from "../../rules/colors.js";
import { Fraction, HALF, ONE, ZERO } from "../../rules/fraction.js";
import { approximate, positionLabel } from "../../rules/numerals.js";
import { parsePoints, pointAt } from "../../rules/position.js";
import { refusal, refuseTaken } from "../../rules/refusals.js";
import { areaOf, cellsOf } from "./cells.js";
import { drawSquare } from "./drawing.js";
import { FINEST_GRID, Lattice } from "./lattice.js";

/** @import { Site } from "./cells.js" */

/** A cell to draw. Its corners are in parts of the square's side.
 * @typedef {{corners: [number, number][], color: Color}} Polygon */

// A number that is this far outside meant the edge.
const DRIFT = new Fraction(1, 2 * FINEST_GRID);

/** @type {Arena<Point, Polygon>} */
export const SQUARE = {
  dimensions: 2,
  middle: pointAt(HALF, HALF),
  largestOnline: 50,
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

  admit(game, wanted, batch) {
    if ([wanted.x, wanted.y].some((c) => c.minus(HALF).abs().compare(HALF.plus(DRIFT)) > 0)) {
      throw refusal(wanted, "is outside the arena", "x and y run from 0 to 1");
    }
    const lattice = new Lattice(game.rules);
    const steps = lattice.steps(wanted);
    const point = lattice.point(steps);
    refuseTaken(game, point, batch);
    const near = [...game.markers, ...batch].find((other) =>
      lattice.areTooClose(steps, lattice.steps(other)),
    );
    if (!near) return point;
    const owner = game.markerAt(near)?.color;
    const whose = owner ? `${SIDE_NAMES[owner]}’s` : "the staged";
    const advice = `any two points are at least ${approximate(lattice.spacing)} apart`;
    throw refusal(point, `is too close to ${whose} ${positionLabel(near)}`, advice);
  },

  territory(rules, markers) {
    const lattice = new Lattice(rules);
    const side = BigInt(lattice.grid);
    const sites = markers.map((marker) => /** @type {Site} */ (lattice.steps(marker).map(BigInt)));
    const exact = cellsOf(sites, side);
    const white = areaOf(exact, (index) => markers[index].color === "white", side);
    const cells = exact.map((corners, index) => ({
      color: markers[index].color,
      corners: corners.map(({ x, y, w }) => {
        const whole = Number(w * side);
        return /** @type {[number, number]} */ ([Number(x) / whole, Number(y) / whole]);
      }),
    }));
    return { markers, cells, shares: { white, black: markers.length ? ONE.minus(white) : ZERO } };
  },

  squaredDistance: (a, b) => a.x.minus(b.x).squared().plus(a.y.minus(b.y).squared()),

  order: (a, b) => a.x.compare(b.x) || a.y.compare(b.y),

  step(game, from, way, zoom, isFine) {
    const lattice = new Lattice(game.rules);
    const stride = lattice.stride(10 ** zoom * (isFine ? 1000 : 20));
    const [x, y] = lattice.steps(from).map((steps, axis) => {
      const whole = way[axis] > 0 ? Math.floor(steps / stride) : Math.ceil(steps / stride);
      return lattice.rounded(way[axis] ? (whole + way[axis]) * stride : steps, 1);
    });
    return lattice.point([x, y]);
  },

  nearestLegal(game, point, batch, zoom) {
    const lattice = new Lattice(game.rules);
    const taken = [...game.markers, ...batch].map((other) => lattice.steps(other));
    const free = lattice.nearestFree(lattice.steps(point), taken, pickStride(lattice, zoom));
    return free && lattice.point(free);
  },

  /** Until about ten steps of the grid are left. */
  deepestZoom: (rules) => Math.max(0, String(new Lattice(rules).grid).length - 2),

  draw(rules, width, scene) {
    const lattice = new Lattice(rules);
    const { under, ...drawing } = drawSquare(lattice, rules.n, width, scene);
    const zoom = scene.closeUp?.zoom ?? 0;
    return {
      ...drawing,
      locate(x, y) {
        const found = under(x, y);
        if (!found) return null;
        const stride = pickStride(lattice, found.steers ? 0 : zoom);
        const [across, up] = found.place.map((c) => lattice.rounded(c * lattice.grid, stride));
        const point = lattice.point([across, up]);
        return {
          point,
          steers: found.steers,
          meant: (game, staged, { snap }) =>
            (snap && SQUARE.nearestLegal?.(game, point, staged, zoom)) || point,
        };
      },
    };
  },
};

/** A pick is exact to a thousandth of what is shown. @param {Lattice} lattice @param {number} zoom */
function pickStride(lattice, zoom) {
  return lattice.stride(10 ** (zoom + 3));
}
