// The circle and the line.

import { opponent, SIDE_NAMES } from "../../rules/colors.js";
import { Fraction, HALF, lcm, ONE, ZERO } from "../../rules/fraction.js";
import { positionLabel } from "../../rules/numerals.js";
import { parsePositions, positionAt } from "../../rules/position.js";
import { refusal, refuseTaken } from "../../rules/refusals.js";
import { drawCurve } from "./drawing.js";
import { ring, strip } from "./shapes.js";
import { snapped } from "./snapping.js";
import { curveTerritory } from "./territory.js";
import { ticksOf } from "./ticks.js";
import { Viewport } from "./viewport.js";

/** @import { Stretch } from "./territory.js" */
/** @import { Shape } from "./shapes.js" */

const GROWTH_LIMIT = 10n ** 18n;
const CLOSENESS = 1000n;

/** @type {WeakMap<Game<Place>, bigint>} */
const denominators = new WeakMap();

/** @implements {Arena<Place, Stretch>} */
export class Curve {
  dimensions = /** @type {const} */ (1);
  middle = positionAt(HALF);
  largestOnline = 100;
  /** @type {Arena["variants"]} */
  variants = ["free_opening", "touching"];
  defaultGrid = null;

  words = {
    examples: "1/4, 0.25 or 25%",
    snap: "Snap to keypoints, and to just beside other points",
    tips: [
      "The dots are keypoints. Take the free ones first, then split your opponent’s longest gaps.",
      "Select a stone to play just beside it, or to zoom in on it.",
    ],
    defence: "Taking keypoints helps.",
  };
  parse = parsePositions;

  /** @param {boolean} wraps whether 1 is 0 */
  constructor(wraps) {
    this.wraps = wraps;
  }

  /** @param {number} n */
  largestOpening(n) {
    return this.wraps ? Math.max(1, n - 1) : 1;
  }

  /** @param {Game<Place>} game @param {Place} wanted @param {Place[]} batch */
  admit(game, wanted, batch) {
    const [low, high] = [wanted.at.sign, wanted.at.compare(ONE)];
    if (low < 0 || high > 0) {
      throw refusal(wanted, "is outside the arena", "positions run from 0 to 1");
    }
    if (!this.wraps && ((!low && wanted.side < 0) || (!high && wanted.side > 0))) {
      throw refusal(wanted, "is off the end of the line");
    }
    const point = { at: this.wraps && !high ? ZERO : wanted.at, side: wanted.side };
    if (game.grid && game.grid % point.at.bottom) {
      const nearest = positionLabel(this.nearest(game, point.at));
      throw refusal(wanted, `is not a multiple of 1/${game.grid}`, `the nearest is ${nearest}`);
    }
    if (point.side && !game.rules.touching) {
      throw refusal(wanted, "has a side, but these rules have no touching");
    }
    if (point.side && !isTouchable(game, point.at)) {
      throw refusal(wanted, `must touch a plain point of ${SIDE_NAMES[opponent(game.mover)]}’s`);
    }
    refuseTaken(game, point, batch);
    const scale = batch.reduce((d, { at }) => lcm(d, at.bottom), denominatorOf(game));
    if (lcm(scale, point.at.bottom) / scale > GROWTH_LIMIT) {
      const advice = "a decimal of up to 18 places is always legal";
      throw refusal(wanted, "is too fine for this board", advice);
    }
    return point;
  }

  /** @param {Rules} _rules @param {Marker<Place>[]} markers */
  territory(_rules, markers) {
    return curveTerritory(this.wraps, markers);
  }

  /** @param {Place} a @param {Place} b */
  squaredDistance(a, b) {
    const gap = a.at.minus(b.at);
    return (this.wraps ? gap.minus(gap.round(1n)) : gap).squared();
  }

  /** @param {Place} a @param {Place} b */
  order(a, b) {
    return a.at.compare(b.at);
  }

  /** The position of this arena and grid that is nearest to a number.
   * @param {Game<Place>} game @param {Fraction} number */
  nearest({ grid }, number) {
    const at = grid ? number.round(grid) : number;
    if (this.wraps) return positionAt(at.wrapped());
    return positionAt(at.sign < 0 ? ZERO : at.compare(ONE) > 0 ? ONE : at);
  }

  /** @type {Arena<Place>["step"]} */
  step(game, from, [way], zoom, isFine) {
    const steps = 10n ** BigInt(zoom + (isFine ? 3 : 2));
    const parts = game.grid && game.grid < steps ? game.grid : steps;
    return this.nearest(game, from.at.round(parts).plus(new Fraction(way, parts)));
  }

  /** The n evenly spaced points. On the circle they count from White's first.
   * @param {Game<Place>} game @param {Place[]} staged */
  keypoints(game, staged) {
    const { n } = game.rules;
    const opening = (game.markers[0] ?? staged[0])?.at ?? ZERO;
    const first = this.wraps ? opening : new Fraction(1, 2 * n);
    return Array.from({ length: n }, (_, index) =>
      this.nearest(game, first.plus(new Fraction(index, n))),
    );
  }

  /**
   * Touching the point where the rules allow, the next position on a grid, and otherwise far closer
   * than any two points are so far.
   * @param {Game<Place>} game @param {Place} point @param {number} side
   */
  beside(game, point, side) {
    if (game.rules.touching && isTouchable(game, point.at)) {
      const touching = { at: point.at, side };
      if (!game.markerAt(touching)) return touching;
    }
    const parts = game.grid ?? lcm(denominatorOf(game), point.at.bottom) * CLOSENESS;
    const at = point.at.plus(new Fraction(side, parts));
    return positionAt(this.wraps ? at.wrapped() : at);
  }

  deepestZoom() {
    return 4000;
  }

  /** @param {Rules} rules @param {number} width @param {Scene<Place, Stretch>} scene */
  draw(rules, width, scene) {
    const shape = this.wraps ? ring(width) : strip(width, true);
    return this.#drawing(rules, shape, new Viewport(this.wraps), scene, this.#lens(scene));
  }

  /** @param {Rules} rules @param {number} width @param {Scene<Place, Stretch>} scene */
  drawCloseUp(rules, width, scene) {
    const viewport = this.#lens(scene) ?? new Viewport(this.wraps);
    return this.#drawing(rules, strip(width), viewport, { ...scene, lines: undefined }, null);
  }

  /** @param {Scene<Place, Stretch>} scene */
  #lens({ closeUp }) {
    return closeUp ? new Viewport(this.wraps, closeUp.zoom, closeUp.centre.at) : null;
  }

  /**
   * @param {Shape} shape @param {Viewport} viewport @param {Scene<Place, Stretch>} scene
   * @param {Rules} rules @param {Viewport | null} lens to outline
   * @returns {Drawing<Place>}
   */
  #drawing(rules, shape, viewport, scene, lens) {
    const ticks = scene.isPlain ? [] : ticksOf(rules, viewport);
    return {
      ...drawCurve(shape, viewport, scene, ticks, lens),
      locate: (x, y, slack) => {
        const t = shape.locate(x, y);
        if (t === null) return null;
        return {
          point: positionAt(viewport.position(t)),
          steers: lens !== null,
          meant: (game, staged, aids) => {
            // Where points are many, there must still be room to play between them.
            const room = viewport.zoom ? 1 : 1 / (6 * game.rules.n);
            return snapped(this, game, viewport, t, {
              reach: aids.snap ? Math.min(slack / shape.length, room) : 0,
              keypoints: aids.keypoints ? this.keypoints(game, staged) : [],
            });
          },
        };
      },
    };
  }
}

export const CIRCLE = new Curve(true);
export const LINE = new Curve(false);

/** D of the growth rule. It can have thousands of digits, so it is kept. @param {Game<Place>} game */
function denominatorOf(game) {
  const known =
    denominators.get(game) ??
    game.markers.reduce((d, { at }) => lcm(d, at.bottom), BigInt(2 * game.rules.n));
  denominators.set(game, known);
  return known;
}

/** @param {Game<Place>} game @param {Fraction} at */
function isTouchable(game, at) {
  return game.markerAt({ at, side: 0 })?.color === opponent(game.mover);
}
