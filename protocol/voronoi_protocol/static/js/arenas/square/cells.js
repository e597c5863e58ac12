// Exact Voronoi cells in a square, by clipping with half-planes in integers. Sites are in whole
// grid steps. Each corner is computed from the two lines that meet there, so numbers stay small.

import { Fraction } from "../../rules/fraction.js";

/** @typedef {[bigint, bigint]} Site */
/**
 * The half-plane ax + by ≤ c. `neighbor` is the index of the site across it, or -1 at the square's
 * edge.
 * @typedef {{a: bigint, b: bigint, c: bigint, neighbor: number}} Edge
 */
/** The point (x/w, y/w), and the edge that leaves it anticlockwise.
 * @typedef {{x: bigint, y: bigint, w: bigint, edge: Edge}} Corner */

/**
 * A cache of the latest sites, each with the cells of all sites up to it. A preview changes only
 * the last site, and so costs one pass over the cells.
 * @type {{site: Site, side: bigint, cells: Corner[][]}[]}
 */
const diagrams = [];

/**
 * Return the Voronoi cell of each site, in a square of `side` grid steps.
 * @param {Site[]} sites which must all differ @param {bigint} side
 */
export function voronoiCells(sites, side) {
  sites.forEach((site, index) => {
    const known = diagrams[index];
    if (known?.side === side && known.site[0] === site[0] && known.site[1] === site[1]) return;
    const before = diagrams[index - 1]?.cells ?? [];
    let own = wholeSquare(side);
    const cells = before.map((cell, other) => {
      const rest = clipCell(cell, bisector(sites[other], site, index));
      // Only a site whose cell shrinks can be a neighbour of the new one.
      if (rest !== cell) own = clipCell(own, bisector(site, sites[other], other));
      return rest;
    });
    diagrams.length = index;
    diagrams.push({ site, side, cells: [...cells, own] });
  });
  return diagrams[sites.length - 1]?.cells ?? [];
}

/**
 * Return the fraction of the square that is covered by the cells for which `isOwn` is true.
 * @param {Corner[][]} cells @param {(index: number) => boolean} isOwn @param {bigint} side
 */
export function areaOf(cells, isOwn, side) {
  const terms = cells.flatMap((corners, index) =>
    corners.flatMap((from, number) => {
      const { neighbor } = from.edge;
      // The shoelace terms of an inner edge cancel.
      if (!isOwn(index) || (neighbor >= 0 && isOwn(neighbor))) return [];
      const to = corners[(number + 1) % corners.length];
      return new Fraction(from.x * to.y - to.x * from.y, from.w * to.w);
    }),
  );
  return sumOf(terms).times(1n, 2n * side * side);
}

/**
 * Return the corners of the cell that covers the whole square.
 * @param {bigint} side @returns {Corner[]}
 */
function wholeSquare(side) {
  return [
    [0n, 0n, 0n, -1n, 0n],
    [side, 0n, 1n, 0n, side],
    [side, side, 0n, 1n, side],
    [0n, side, -1n, 0n, 0n],
  ].map(([x, y, a, b, c]) => ({ x, y, w: 1n, edge: { a, b, c, neighbor: -1 } }));
}

/**
 * Return the half-plane of everything that is nearer to `near` than to `far`.
 * @param {Site} near @param {Site} far @param {number} neighbor
 */
function bisector([nx, ny], [fx, fy], neighbor) {
  const c = fx * fx + fy * fy - nx * nx - ny * ny;
  return { a: 2n * (fx - nx), b: 2n * (fy - ny), c, neighbor };
}

/**
 * Return the part of a cell inside a half-plane: the very same array if nothing is cut off.
 * @param {Corner[]} corners @param {Edge} cut
 */
function clipCell(corners, cut) {
  const excess = corners.map(({ x, y, w }) => cut.a * x + cut.b * y - cut.c * w);
  if (excess.every((amount) => amount <= 0n)) return corners;
  return corners.flatMap((corner, index) => {
    const [here, there] = [excess[index], excess[(index + 1) % corners.length]];
    if (here <= 0n && there <= 0n) return corner;
    if (here === 0n) return { ...corner, edge: cut };
    if (here < 0n) return [corner, intersection(corner.edge, cut)];
    return there < 0n ? intersection(cut, corner.edge) : [];
  });
}

/**
 * Return the corner of a cell where one edge ends and `edge` begins, as the point (x/w, y/w). The
 * boundary bends left there, which makes w positive.
 * @param {Edge} from @param {Edge} edge
 */
function intersection({ a, b, c }, edge) {
  return {
    x: c * edge.b - b * edge.c,
    y: a * edge.c - c * edge.a,
    w: a * edge.b - b * edge.a,
    edge,
  };
}

/**
 * Sum fractions by recursive halving, which keeps most intermediate numbers short.
 * @param {Fraction[]} terms @returns {Fraction}
 */
function sumOf(terms) {
  if (terms.length < 2) return terms[0] ?? new Fraction(0);
  const half = terms.length >> 1;
  return sumOf(terms.slice(0, half)).plus(sumOf(terms.slice(half)));
}
