// Where things go on screen, in pixels. Along a shape `t` runs from 0 to 1, and `out` is the
// distance from the middle of its band, positive on White's side.

/**
 * @typedef {object} Shape
 * @property {number} width
 * @property {number} height
 * @property {number} length of the band
 * @property {number} half of the band's thickness
 * @property {number} offset how far out the markers stand
 * @property {number} rowLength the length of the shorter of the two rows
 * @property {number} marker its radius
 * @property {boolean} closed
 * @property {[number, number]} caption
 * @property {(t: number, out: number) => [number, number]} at
 * @property {(x: number, y: number) => number | null} locate
 * @property {(from: number, to: number, half: number) => string} band
 */

const TURN = 2 * Math.PI;

/** 0 is at the top, and positions grow clockwise. @param {number} size @returns {Shape} */
export function ring(size) {
  const sizes = proportions(size);
  const middle = size / 2;
  const radius = middle - sizes.offset - sizes.marker - 5;
  /** @type {Shape["at"]} */
  const at = (t, out) => [
    middle + (radius + out) * Math.sin(t * TURN),
    middle - (radius + out) * Math.cos(t * TURN),
  ];
  /** In two halves, since one arc cannot be a whole circle.
   * @param {number} from @param {number} to @param {number} out */
  const arc = (from, to, out) => {
    const curve = `A${radius + out},${radius + out} 0 0 ${Number(to > from)}`;
    return `${at(from, out)} ${curve} ${at((from + to) / 2, out)} ${curve} ${at(to, out)}`;
  };
  return {
    ...sizes,
    width: size,
    height: size,
    length: radius * TURN,
    rowLength: (radius - sizes.offset) * TURN,
    closed: true,
    caption: [middle, middle],
    at,
    locate(x, y) {
      if (Math.hypot(x - middle, y - middle) < radius / 3) return null;
      return (Math.atan2(x - middle, middle - y) / TURN + 1) % 1;
    },
    band: (from, to, reach) => `M${arc(from, to, reach)} L${arc(to, from, -reach)}Z`,
  };
}

/** With `roomy`, there is space for a caption on top. @param {number} width @returns {Shape} */
export function strip(width, roomy = false) {
  const sizes = proportions(roomy ? width : 0);
  const margin = sizes.marker + 6;
  const length = width - 2 * margin;
  const reach = sizes.offset + margin;
  const level = reach + (roomy ? 76 : 0);
  /** @type {Shape["at"]} */
  const at = (t, out) => [margin + t * length, level - out];
  return {
    ...sizes,
    width,
    height: level + reach,
    length,
    rowLength: length,
    closed: false,
    caption: [width / 2, 34],
    at,
    locate: (x) => Math.min(1, Math.max(0, (x - margin) / length)),
    band: (from, to, out) => `M${at(from, out)} ${at(to, out)} ${at(to, -out)} ${at(from, -out)}Z`,
  };
}

/** @param {number} size */
function proportions(size) {
  return size < 440 ? { half: 13, offset: 31, marker: 10 } : { half: 20, offset: 44, marker: 13 };
}
