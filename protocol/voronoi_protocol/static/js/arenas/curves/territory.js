// Who owns what on the circle and the line.

import { Fraction, lcm } from "../../rules/fraction.js";

/**
 * A cell on the circle or the line, and its owner.
 * @typedef {{from: Fraction, to: Fraction, color: Color}} Interval
 */

/**
 * Return the stones sorted along the arena, the cell of each, and each side's share. On the circle
 * the first cell may begin below 0, and the last may end above 1.
 * @param {boolean} wraps @param {Stone<CurvePosition>[]} stones
 */
export function curveTerritory(wraps, stones) {
  const scale = stones.reduce((common, stone) => lcm(common, stone.at.denominator), 1n);
  const sorted = stones
    .map((stone) => ({ stone, offset: stone.at.numerator * (scale / stone.at.denominator) }))
    .sort((a, b) => Number(a.offset - b.offset) || a.stone.side - b.stone.side);
  // A border lies halfway between neighbours, so doubling the scale keeps it an integer.
  const length = 2n * scale;
  const endsSum = sorted.length ? sorted[0].offset + sorted[sorted.length - 1].offset : 0n;
  const start = wraps ? endsSum - scale : 0n;
  const owned = { white: 0n, black: 0n };
  const cells = sorted.map(({ stone, offset }, index) => {
    const from = index ? sorted[index - 1].offset + offset : start;
    const to = index + 1 < sorted.length ? offset + sorted[index + 1].offset : start + length;
    owned[stone.color] += to - from;
    return { from: new Fraction(from, length), to: new Fraction(to, length), color: stone.color };
  });
  return {
    stones: sorted.map((entry) => entry.stone),
    cells,
    shares: { white: new Fraction(owned.white, length), black: new Fraction(owned.black, length) },
  };
}
