// The circle and the line.

import { COLORS, opponent, SIDE_NAMES } from "../../rules/colors.js";
import { Fraction, HALF, lcm, ONE, ZERO } from "../../rules/fraction.js";
import { positionLabel } from "../../rules/numerals.js";
import { parsePositions, positionAt } from "../../rules/position.js";
import { refusal, requireFree } from "../../rules/refusals.js";
import { drawCurve } from "./drawing.js";
import { ringShape, stripShape } from "./shapes.js";
import { snapPosition } from "./snapping.js";
import { scaleTicks } from "./ticks.js";
import { Viewport } from "./viewport.js";

/** @import { Shape } from "./shapes.js" */
/**
 * A cell on the circle or the line, and its owner.
 * @typedef {{from: Fraction, to: Fraction, color: Color}} Interval
 */

/** The largest factor by which one point may multiply the board's common denominator. */
const GROWTH_LIMIT = 10n ** 18n;
/** How many times closer than any two points so far "just beside" is. */
const CLOSENESS = 1000n;

/** @type {WeakMap<Game<CurvePosition>, bigint>} */
const denominators = new WeakMap();

/**
 * A one-dimensional arena: the circle if `wraps`, and otherwise the line.
 * @implements {Arena<CurvePosition, Interval>}
 */
export class Curve {
  dimensions = /** @type {const} */ (1);
  middle = positionAt(HALF);
  maxN = 100;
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

  /** @param {boolean} wraps whether position 1 is the same as position 0 */
  constructor(wraps) {
    this.wraps = wraps;
  }

  /**
   * Return the most of his n points that White may place in his first move, unless the rules have
   * `free_opening`.
   * @param {number} n
   */
  largestOpening(n) {
    return this.wraps ? Math.max(1, n - 1) : 1;
  }

  /**
   * Return the canonical form of a point to add to `batch`, or throw `IllegalMove`.
   * @param {Game<CurvePosition>} game @param {CurvePosition} wanted @param {CurvePosition[]} batch
   */
  validate(game, wanted, batch) {
    const [low, high] = [wanted.at.sign, wanted.at.compare(ONE)];
    if (low < 0 || high > 0) {
      throw refusal(wanted, "is outside the arena", "positions run from 0 to 1");
    }
    if (!this.wraps && ((!low && wanted.side < 0) || (!high && wanted.side > 0))) {
      throw refusal(wanted, "is off the end of the line");
    }
    const point = { at: this.wraps && !high ? ZERO : wanted.at, side: wanted.side };
    if (game.grid && game.grid % point.at.denominator) {
      const nearest = positionLabel(this.nearest(game, point.at));
      throw refusal(wanted, `is not a multiple of 1/${game.grid}`, `the nearest is ${nearest}`);
    }
    if (point.side && !game.rules.touching) {
      throw refusal(wanted, "has a side, but these rules have no touching");
    }
    if (point.side && !isTouchable(game, point.at)) {
      throw refusal(wanted, `must touch a plain point of ${SIDE_NAMES[opponent(game.mover)]}’s`);
    }
    requireFree(game, point, batch);
    const scale = batch.reduce((d, { at }) => lcm(d, at.denominator), commonDenominator(game));
    if (lcm(scale, point.at.denominator) / scale > GROWTH_LIMIT) {
      const advice = "a decimal of up to 18 places is always legal";
      throw refusal(wanted, "is too fine for this board", advice);
    }
    return point;
  }

  /**
   * Return the stones sorted along the arena, the interval that each owns, and each side's share.
   * On the circle the first interval may begin below 0, and the last may end above 1.
   * @param {Rules} _rules @param {Stone<CurvePosition>[]} stones
   */
  territory(_rules, stones) {
    const scale = stones.reduce((common, stone) => lcm(common, stone.at.denominator), 1n);
    const sorted = stones
      .map((stone) => ({ stone, offset: stone.at.numerator * (scale / stone.at.denominator) }))
      .sort((a, b) => Number(a.offset - b.offset) || a.stone.side - b.stone.side);
    // A border lies halfway between neighbours, so doubling the scale keeps it an integer.
    const length = 2n * scale;
    const endsSum = sorted.length ? sorted[0].offset + sorted[sorted.length - 1].offset : 0n;
    const start = this.wraps ? endsSum - scale : 0n;
    const owned = { white: 0n, black: 0n };
    const cells = sorted.map(({ stone, offset }, index) => {
      const from = index ? sorted[index - 1].offset + offset : start;
      const to = index + 1 < sorted.length ? offset + sorted[index + 1].offset : start + length;
      owned[stone.color] += to - from;
      return { from: new Fraction(from, length), to: new Fraction(to, length), color: stone.color };
    });
    const [white, black] = COLORS.map((color) => new Fraction(owned[color], length));
    return { stones: sorted.map((entry) => entry.stone), cells, shares: { white, black } };
  }

  /** @param {CurvePosition} a @param {CurvePosition} b */
  squaredDistance(a, b) {
    const gap = a.at.minus(b.at);
    return (this.wraps ? gap.minus(gap.round(1n)) : gap).squared();
  }

  /**
   * Compare two positions along the arena: -1, 0 or 1.
   * @param {CurvePosition} a @param {CurvePosition} b
   */
  order(a, b) {
    return a.at.compare(b.at);
  }

  /**
   * Return the position nearest to a number that is in the arena and on its grid, if any.
   * @param {Game<CurvePosition>} game @param {Fraction} number
   */
  nearest({ grid }, number) {
    const at = grid ? number.round(grid) : number;
    if (this.wraps) return positionAt(at.wrapped());
    return positionAt(at.sign < 0 ? ZERO : at.compare(ONE) > 0 ? ONE : at);
  }

  /**
   * Return the position that one press of the left or the right arrow key leads to.
   * @type {Arena<CurvePosition>["step"]}
   */
  step(game, from, [direction], zoom, isFine) {
    const steps = 10n ** BigInt(zoom + (isFine ? 3 : 2));
    const parts = game.grid && game.grid < steps ? game.grid : steps;
    return this.nearest(game, from.at.round(parts).plus(new Fraction(direction, parts)));
  }

  /**
   * Return the keypoints: the n evenly spaced positions that the paper's strategy takes first. On
   * the circle they start at White's first point, even if that is not yet sent.
   * @param {Game<CurvePosition>} game @param {CurvePosition[]} staged
   */
  keypoints(game, staged) {
    const { n } = game.rules;
    const opening = (game.stones[0] ?? staged[0])?.at ?? ZERO;
    const first = this.wraps ? opening : new Fraction(1, 2 * n);
    return Array.from({ length: n }, (_, index) =>
      this.nearest(game, first.plus(new Fraction(index, n))),
    );
  }

  /**
   * Return the position just after a point if `side` is 1, or just before it if `side` is -1. The
   * gap is zero if the rules allow touching, one step on a grid, and otherwise far smaller than any
   * gap on the board.
   * @param {Game<CurvePosition>} game @param {CurvePosition} point @param {number} side
   */
  beside(game, point, side) {
    if (game.rules.touching && isTouchable(game, point.at)) {
      const touching = { at: point.at, side };
      if (!game.stoneAt(touching)) return touching;
    }
    const parts = game.grid ?? lcm(commonDenominator(game), point.at.denominator) * CLOSENESS;
    const at = point.at.plus(new Fraction(side, parts));
    return positionAt(this.wraps ? at.wrapped() : at);
  }

  maxZoom() {
    return 4000;
  }

  /**
   * Draw the board as a whole circle or line, with an outline around any part that is zoomed in on.
   * @param {Rules} rules @param {number} width @param {Scene<CurvePosition, Interval>} scene
   */
  draw(rules, width, scene) {
    const shape = this.wraps ? ringShape(width) : stripShape(width, true);
    const whole = new Viewport(this.wraps);
    return this.#drawing(rules, shape, whole, scene, this.#closeUpViewport(scene));
  }

  /**
   * Draw the zoomed part of a scene as a straight strip.
   * @param {Rules} rules @param {number} width @param {Scene<CurvePosition, Interval>} scene
   */
  drawCloseUp(rules, width, scene) {
    const viewport = this.#closeUpViewport(scene) ?? new Viewport(this.wraps);
    return this.#drawing(rules, stripShape(width), viewport, { ...scene, lines: undefined }, null);
  }

  /**
   * Return the interval of the arena that is zoomed in on, or null if there is no zoom.
   * @param {Scene<CurvePosition, Interval>} scene
   */
  #closeUpViewport({ closeUp }) {
    return closeUp ? new Viewport(this.wraps, closeUp.zoom, closeUp.centre.at) : null;
  }

  /**
   * Draw the board as a ring or a straight strip, and add `locate`, which finds the position under
   * a pixel.
   * @param {Shape} shape @param {Viewport} viewport @param {Scene<CurvePosition, Interval>} scene
   * @param {Rules} rules @param {Viewport | null} closeUp the zoomed part, to outline
   * @returns {Drawing<CurvePosition>}
   */
  #drawing(rules, shape, viewport, scene, closeUp) {
    const ticks = scene.hidesScale ? [] : scaleTicks(rules, viewport);
    return {
      ...drawCurve(shape, viewport, scene, ticks, closeUp),
      locate: (x, y, tolerance) => {
        const t = shape.locate(x, y);
        if (t === null) return null;
        return {
          point: positionAt(viewport.position(t)),
          movesCloseUp: closeUp !== null,
          intended: (game, staged, aids) => {
            // On a crowded board, snapping must leave room to play between the points.
            const room = viewport.zoom ? 1 : 1 / (6 * game.rules.n);
            return snapPosition(this, game, viewport, t, {
              reach: aids.snap ? Math.min(tolerance / shape.length, room) : 0,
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

/**
 * Return the least common multiple of 2n and the denominators of all points on the board. It is
 * cached, because it can have thousands of digits.
 * @param {Game<CurvePosition>} game
 */
function commonDenominator(game) {
  const known =
    denominators.get(game) ??
    game.stones.reduce((d, { at }) => lcm(d, at.denominator), BigInt(2 * game.rules.n));
  denominators.set(game, known);
  return known;
}

/**
 * Return whether the mover may play at zero distance from `at`: the opponent has a point exactly
 * there, and not one that itself touches another, like `1/4+`.
 * @param {Game<CurvePosition>} game @param {Fraction} at
 */
function isTouchable(game, at) {
  return game.stoneAt({ at, side: 0 })?.color === opponent(game.mover);
}
