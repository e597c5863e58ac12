// Exact Voronoi cells in a square, by clipping with half-planes in integers. Sites are whole steps
// of the grid. A corner is worked out from the two lines that meet in it, so the numbers stay small.

import { Fraction } from "../../rules/fraction.js";

/** @typedef {[bigint, bigint]} Site */
/** The half-plane ax + by ≤ c, and the number of the site beyond it, if it is not the square's edge.
 * @typedef {{a: bigint, b: bigint, c: bigint, beyond: number}} Edge */
/** The point (x/w, y/w), and the edge that leaves it anticlockwise.
 * @typedef {{x: bigint, y: bigint, w: bigint, edge: Edge}} Corner */

/** The last sites asked about, each with the cells up to it. A preview changes only the last site,
 * and so costs one pass over the cells.
 * @type {{site: Site, side: bigint, cells: Corner[][]}[]} */
const diagrams = [];

/** The cell of each site. @param {Site[]} sites all different @param {bigint} side */
export function cellsOf(sites, side) {
  sites.forEach((site, index) => {
    const known = diagrams[index];
    if (known?.side === side && known.site[0] === site[0] && known.site[1] === site[1]) return;
    const before = diagrams[index - 1]?.cells ?? [];
    let own = wholeSquare(side);
    const cells = before.map((cell, other) => {
      const rest = clipped(cell, bisector(sites[other], site, index));
      // Only a site that loses something can border on the new one.
      if (rest !== cell) own = clipped(own, bisector(site, sites[other], other));
      return rest;
    });
    diagrams.length = index;
    diagrams.push({ site, side, cells: [...cells, own] });
  });
  return diagrams[sites.length - 1]?.cells ?? [];
}

/** The part of the square in some cells.
 * @param {Corner[][]} cells @param {(index: number) => boolean} isOwn @param {bigint} side */
export function areaOf(cells, isOwn, side) {
  const terms = cells.flatMap((corners, index) =>
    isOwn(index)
      ? corners.flatMap((from, place) => {
          // The shoelace terms of an inner edge cancel.
          if (from.edge.beyond >= 0 && isOwn(from.edge.beyond)) return [];
          const to = corners[(place + 1) % corners.length];
          return new Fraction(from.x * to.y - to.x * from.y, from.w * to.w);
        })
      : [],
  );
  return sumOf(terms).times(1n, 2n * side * side);
}

/** @param {bigint} side @returns {Corner[]} */
function wholeSquare(side) {
  return [
    [0n, 0n, 0n, -1n, 0n],
    [side, 0n, 1n, 0n, side],
    [side, side, 0n, 1n, side],
    [0n, side, -1n, 0n, 0n],
  ].map(([x, y, a, b, c]) => ({ x, y, w: 1n, edge: { a, b, c, beyond: -1 } }));
}

/** What is nearer to the first site. @param {Site} near @param {Site} far @param {number} beyond */
function bisector([nx, ny], [fx, fy], beyond) {
  return { a: 2n * (fx - nx), b: 2n * (fy - ny), c: fx * fx + fy * fy - nx * nx - ny * ny, beyond };
}

/** The very same array if nothing is cut off. @param {Corner[]} corners @param {Edge} cut */
function clipped(corners, cut) {
  const excess = corners.map(({ x, y, w }) => cut.a * x + cut.b * y - cut.c * w);
  if (excess.every((amount) => amount <= 0n)) return corners;
  return corners.flatMap((corner, index) => {
    const [here, there] = [excess[index], excess[(index + 1) % corners.length]];
    if (here <= 0n && there <= 0n) return corner;
    if (here === 0n) return { ...corner, edge: cut };
    if (here < 0n) return [corner, meeting(corner.edge, cut)];
    return there < 0n ? meeting(cut, corner.edge) : [];
  });
}

/** Where the boundary turns left from one edge onto the next, which makes w positive.
 * @param {Edge} from @param {Edge} edge */
function meeting({ a, b, c }, edge) {
  return {
    x: c * edge.b - b * edge.c,
    y: a * edge.c - c * edge.a,
    w: a * edge.b - b * edge.a,
    edge,
  };
}

/** By halves, which keeps most of the numbers short. @param {Fraction[]} terms @returns {Fraction} */
function sumOf(terms) {
  if (terms.length < 2) return terms[0] ?? new Fraction(0);
  const half = terms.length >> 1;
  return sumOf(terms.slice(0, half)).plus(sumOf(terms.slice(half)));
}
