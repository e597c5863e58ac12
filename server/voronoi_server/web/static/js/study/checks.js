// Judges a learner's move in a lesson.

import { Fraction, HALF, ONE } from "../rules/fraction.js";
import { marginLabel, positionLabel, shareLabel } from "../rules/numerals.js";
import { samePosition } from "../rules/position.js";

/**
 * A function that returns why a batch is the wrong move, or an empty string if it is right.
 * @typedef {(game: Game<any>, batch: any[]) => string} Check
 */
/**
 * The arc between two neighbouring stones on the circle. `color` is null if their colours differ.
 * @typedef {{from: Stone<CurvePosition>, to: Stone<CurvePosition>, length: Fraction, color: Color | null}} Gap
 */

/**
 * Return the gaps between neighbouring points on the circle, the staged points included.
 * @param {Game<CurvePosition>} game @param {CurvePosition[]} staged @returns {Gap[]}
 */
function gapsOf(game, staged = []) {
  const { stones } = game.territory(staged);
  return stones.map((from, index) => {
    const to = stones[(index + 1) % stones.length];
    const length = to === from ? ONE : to.at.minus(from.at).wrapped();
    return { from, to, length, color: from.color === to.color ? from.color : null };
  });
}

/** Return the gap that contains a position. @param {Gap[]} gaps @param {CurvePosition} point */
function gapAround(gaps, { at }) {
  return (
    gaps.find(({ from, length }) => at.minus(from.at).wrapped().compare(length) < 0) ?? gaps[0]
  );
}

/** Return the gaps with White at both ends, the longest first. @param {Gap[]} gaps */
function whiteGaps(gaps) {
  return gaps.filter(({ color }) => color === "white").sort((a, b) => b.length.compare(a.length));
}

/** Describe a gap by its ends, like "from 0 to 1/4". @param {Gap} gap */
function gapPhrase({ from, to }) {
  return `from ${positionLabel(from)} to ${positionLabel(to)}`;
}

/**
 * Return the keypoints that are neither on the board nor staged.
 * @param {Game<CurvePosition>} game @param {CurvePosition[]} staged
 */
export function freeKeypoints(game, staged = []) {
  const isStaged = (/** @type {CurvePosition} */ key) =>
    staged.some((point) => samePosition(point, key));
  return game.keypoints(staged).filter((key) => !game.stoneAt(key) && !isStaged(key));
}

/**
 * Return a lesson's check that the move gives the mover more than half of the arena. The check
 * returns "" if so, and otherwise feedback that ends with `advice`.
 * @param {string} advice @returns {Check}
 */
export function leads(advice) {
  return (game, batch) => {
    const share = game.territory(batch).shares[game.mover];
    const order = share.compare(HALF);
    if (order > 0) return "";
    return `That gives you ${order ? `only ${shareLabel(share)}` : "exactly half, a tie"}. ${advice}`;
  };
}

/**
 * Return "" if each point of a batch is inside the longest gap between two neighbouring White
 * points, and otherwise feedback for the learner.
 * @type {Check}
 */
export function breaksLongestGap(game, batch) {
  for (const [index, point] of batch.entries()) {
    const gaps = gapsOf(game, batch.slice(0, index));
    const [chosen, [longest]] = [gapAround(gaps, point), whiteGaps(gaps)];
    const where = `The gap ${gapPhrase(chosen)}`;
    const better = `White’s gap ${gapPhrase(longest)}`;
    if (chosen.color === "black") return `${where} is all yours already. Break ${better}.`;
    if (!chosen.color) return `${where} is shared, so ${better} would stay all his.`;
    if (chosen.length.compare(longest.length) < 0) {
      return `${where} is his, but ${better} is longer: ${marginLabel(longest.length)} to ${marginLabel(chosen.length)}.`;
    }
  }
  return "";
}

/**
 * Return "" if every point of a batch is on a free keypoint (one of the n evenly spaced positions
 * of the paper's strategy), and otherwise feedback for the learner.
 * @type {Check}
 */
export function takesKeypoints(game, batch) {
  const free = freeKeypoints(game);
  const stray = batch.find((point) => !free.some((key) => samePosition(key, point)));
  if (!stray) return "";
  const left = new Intl.ListFormat("en-GB").format(free.map((key) => positionLabel(key)));
  return `${positionLabel(stray)} is not a keypoint. If you leave ${left}, White can get there first, and make a gap as long as any of yours.`;
}

/**
 * Return "" if Black's last point on the circle wins, and otherwise advice for the learner.
 * @type {Check}
 */
export function winsWithLastPoint(game, batch) {
  const [longest, other] = whiteGaps(gapsOf(game));
  const advice = other
    ? `He has more than one gap, so break the longest, ${gapPhrase(longest)}.`
    : `His only gap is ${marginLabel(longest.length)} long, and you need a longer one. Find an empty gap between your keypoint and his, and play close to his end.`;
  return leads(advice)(game, batch);
}

/**
 * Return "" if Black's move follows the paper's strategy for the circle, at any stage of the game,
 * and otherwise feedback for the learner.
 * @type {Check}
 */
export function followsStrategy(game, batch) {
  if (game.left("black") === 1) return winsWithLastPoint(game, batch);
  return (freeKeypoints(game).length ? takesKeypoints : breaksLongestGap)(game, batch);
}

/**
 * Return "" if a point on the line is on the first or the last of the n evenly spaced positions of
 * the paper's strategy, and otherwise feedback for the learner.
 * @type {Check}
 */
export function takesOuterKeypoint(game, [point]) {
  const keys = game.keypoints();
  const outer = [keys[0], keys[keys.length - 1]];
  if (outer.some((key) => samePosition(key, point))) return "";
  const named = outer.map((key) => positionLabel(key)).join(" or ");
  return `From ${positionLabel(point)} you guard neither end as well as you could: White might take both outer keypoints, and both ends with them. Play ${named}.`;
}

/**
 * Return a lesson's check that the point played is within 1/parts of `target`. The check returns ""
 * if so, and otherwise feedback for the learner.
 * @param {Position} target @param {number} parts @returns {Check}
 */
export function playsBeside(target, parts) {
  return (game, [point]) => {
    const isFar =
      game.arena.squaredDistance(point, target).compare(new Fraction(1, parts * parts)) > 0;
    if (!isFar) return "";
    return `${positionLabel(point)} leaves your points unevenly spread, and Black will take the wide side. Play right beside ${positionLabel(target)}.`;
  };
}
