// The pixel geometry of a ring and of a straight strip. `t` runs from 0 to 1 along a shape, and
// `out` is the distance from the middle of its band, positive on White's side.

/**
 * @typedef {object} Shape
 * @property {number} width
 * @property {number} height
 * @property {number} length the band's length
 * @property {number} half half of the band's thickness
 * @property {number} offset the distance from the band's middle to a stone's centre
 * @property {number} rowLength the length of the shorter of the two rows of stones
 * @property {number} stoneRadius
 * @property {boolean} isRing
 * @property {[number, number]} caption the pixel at the caption's centre
 * @property {(t: number, out: number) => [number, number]} at returns the pixel for `t` and `out`
 * @property {(x: number, y: number) => number | null} locate returns `t` for a pixel, if it has one
 * @property {(from: number, to: number, half: number) => string} band returns the SVG path of a
 *   piece of the band
 */

const TAU = 2 * Math.PI;

/**
 * Return the shape of a ring `size` pixels wide. 0 is at the top, and `t` grows clockwise.
 * @param {number} size @returns {Shape}
 */
export function ringShape(size) {
  const sizes = proportions(size);
  const middle = size / 2;
  const radius = middle - sizes.offset - sizes.stoneRadius - 5;
  /**
   * Return the pixel at the fraction `t` of the way round the ring, and `out` pixels outside it.
   * @type {Shape["at"]}
   */
  const at = (t, out) => [
    middle + (radius + out) * Math.sin(t * TAU),
    middle - (radius + out) * Math.cos(t * TAU),
  ];
  /**
   * Return the SVG path of an arc, in two halves because one SVG arc cannot be a whole circle.
   * @param {number} from @param {number} to @param {number} out
   */
  const arc = (from, to, out) => {
    const curve = `A${radius + out},${radius + out} 0 0 ${Number(to > from)}`;
    return `${at(from, out)} ${curve} ${at((from + to) / 2, out)} ${curve} ${at(to, out)}`;
  };
  return {
    ...sizes,
    width: size,
    height: size,
    length: radius * TAU,
    rowLength: (radius - sizes.offset) * TAU,
    isRing: true,
    caption: [middle, middle],
    at,
    /**
     * Return the fraction of the way round the ring at which a pixel is, or null near the centre.
     */
    locate(x, y) {
      if (Math.hypot(x - middle, y - middle) < radius / 3) return null;
      return (Math.atan2(x - middle, middle - y) / TAU + 1) % 1;
    },
    band: (from, to, reach) => `M${arc(from, to, reach)} L${arc(to, from, -reach)}Z`,
  };
}

/**
 * Return the shape of a straight strip. Only a large strip has room for a caption on top.
 * @param {number} width @returns {Shape}
 */
export function stripShape(width, isLarge = false) {
  const sizes = proportions(isLarge ? width : 0);
  const margin = sizes.stoneRadius + 6;
  const length = width - 2 * margin;
  const reach = sizes.offset + margin;
  const middleY = reach + (isLarge ? 76 : 0);
  /**
   * Return the pixel at the fraction `t` of the way along the strip, and `out` pixels above it.
   * @type {Shape["at"]}
   */
  const at = (t, out) => [margin + t * length, middleY - out];
  return {
    ...sizes,
    width,
    height: middleY + reach,
    length,
    rowLength: length,
    isRing: false,
    caption: [width / 2, 34],
    at,
    locate: (x) => Math.min(1, Math.max(0, (x - margin) / length)),
    band: (from, to, out) => `M${at(from, out)} ${at(to, out)} ${at(to, -out)} ${at(from, -out)}Z`,
  };
}

/**
 * Return the pixel sizes for a circle or line drawn `size` pixels wide: half its thickness, the
 * stones' distance from it, and their radius.
 * @param {number} size
 */
function proportions(size) {
  if (size < 440) return { half: 13, offset: 31, stoneRadius: 10 };
  return { half: 20, offset: 44, stoneRadius: 13 };
}
