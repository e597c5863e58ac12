// The stretch of the arena that a drawing shows, exact at any zoom.

import { Fraction, HALF, ONE, ZERO } from "../../rules/fraction.js";

export class Viewport {
  /** It shows 10^-zoom of the arena. @param {boolean} wraps */
  constructor(wraps, zoom = 0, centre = HALF) {
    this.zoom = zoom;
    this.wraps = wraps;
    this.span = ONE.shifted(-zoom);
    // Round, so that the ticks have short labels.
    this.start = centre.round(10n ** BigInt(zoom + 2)).minus(this.span.times(1, 2));
    const last = ONE.minus(this.span);
    if (!this.wraps && this.start.compare(last) > 0) this.start = last;
    if (!this.wraps && this.start.sign < 0) this.start = ZERO;
  }

  /** How far along the drawing a position is, or null if it is outside. @param {Fraction} at */
  place(at) {
    const offset = at.minus(this.start);
    const t = (this.wraps ? offset.wrapped() : offset).shifted(this.zoom).toNumber();
    return t >= 0 && t <= 1 ? t : null;
  }

  /** The position at `t`, to a thousandth of the drawing. @param {number} t */
  position(t) {
    return this.start.plus(new Fraction(Math.round(t * 1000), 1000).shifted(-this.zoom));
  }

  /** The pieces of a stretch that are in view. @param {Fraction} from @param {Fraction} to */
  clip(from, to) {
    return (this.wraps ? [-1, 0, 1] : [0]).flatMap((turns) => {
      const origin = this.start.plus(new Fraction(turns));
      const [a, b] = [from, to].map((end) => end.minus(origin).shifted(this.zoom).toNumber());
      return b > 0 && a < 1 && a < b ? [[Math.max(0, a), Math.min(1, b)]] : [];
    });
  }
}
