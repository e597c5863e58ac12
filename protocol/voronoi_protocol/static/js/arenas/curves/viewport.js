// The part of the circle or the line that a drawing shows. It is exact at any zoom.

import { Fraction, HALF, ONE, ZERO } from "../../rules/fraction.js";

/** The visible interval of the circle or the line: `span` long, from `start`. */
export class Viewport {
  /** Show 10^-zoom of the arena around `centre`. @param {boolean} wraps */
  constructor(wraps, zoom = 0, centre = HALF) {
    this.zoom = zoom;
    this.wraps = wraps;
    this.span = ONE.shifted(-zoom);
    // The centre is rounded, so that the ticks have short labels.
    this.start = centre.round(10n ** BigInt(zoom + 2)).minus(this.span.times(1, 2));
    const last = ONE.minus(this.span);
    if (!this.wraps && this.start.compare(last) > 0) this.start = last;
    if (!this.wraps && this.start.sign < 0) this.start = ZERO;
  }

  /**
   * Return how far along the drawing a position is, from 0 to 1, or null if it is out of view.
   * @param {Fraction} at
   */
  offsetOf(at) {
    const offset = at.minus(this.start);
    const t = (this.wraps ? offset.wrapped() : offset).shifted(this.zoom).toNumber();
    return t >= 0 && t <= 1 ? t : null;
  }

  /**
   * Return the position at `t` along the drawing, rounded to a thousandth of the drawing.
   * @param {number} t
   */
  position(t) {
    return this.start.plus(new Fraction(Math.round(t * 1000), 1000).shifted(-this.zoom));
  }

  /**
   * Return the visible pieces of an interval, each as two offsets along the drawing.
   * @param {Fraction} from @param {Fraction} to
   */
  clip(from, to) {
    return (this.wraps ? [-1, 0, 1] : [0]).flatMap((laps) => {
      const origin = this.start.plus(new Fraction(laps));
      const [a, b] = [from, to].map((end) => end.minus(origin).shifted(this.zoom).toNumber());
      return b > 0 && a < 1 && a < b ? [[Math.max(0, a), Math.min(1, b)]] : [];
    });
  }
}
