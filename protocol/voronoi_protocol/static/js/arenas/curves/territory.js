// Who owns what on the circle and the line.

import { Fraction, lcm } from "../../rules/fraction.js";

/** @typedef {{from: Fraction, to: Fraction, color: Color}} Stretch */

/**
 * The markers in their order along the arena, the cell of each, and each side's share. On the
 * circle the first cell may begin below 0, and the last end above 1.
 * @param {boolean} wraps @param {Marker<Place>[]} markers
 */
export function curveTerritory(wraps, markers) {
  const scale = markers.reduce((common, marker) => lcm(common, marker.at.bottom), 1n);
  const marks = markers
    .map((marker) => ({ marker, offset: marker.at.top * (scale / marker.at.bottom) }))
    .sort((a, b) => Number(a.offset - b.offset) || a.marker.side - b.marker.side);
  // A border lies halfway between neighbours, so counting in halves keeps to integers.
  const length = 2n * scale;
  const across = marks.length ? marks[0].offset + marks[marks.length - 1].offset : 0n;
  const start = wraps ? across - scale : 0n;
  const owned = { white: 0n, black: 0n };
  const cells = marks.map(({ marker, offset }, index) => {
    const from = index ? marks[index - 1].offset + offset : start;
    const to = index + 1 < marks.length ? offset + marks[index + 1].offset : start + length;
    owned[marker.color] += to - from;
    return { from: new Fraction(from, length), to: new Fraction(to, length), color: marker.color };
  });
  return {
    markers: marks.map((mark) => mark.marker),
    cells,
    shares: { white: new Fraction(owned.white, length), black: new Fraction(owned.black, length) },
  };
}
