// Judging a learner's batch. A check says why it is wrong, or nothing if it is right.

import { Fraction, HALF, ONE } from "../rules/fraction.js";
import { marginLabel, positionLabel, shareLabel } from "../rules/numerals.js";
import { samePosition } from "../rules/position.js";

/** @typedef {(game: Game<any>, batch: any[]) => string} Check */
/** Between neighbours on the circle. `color` is null if they differ.
 * @typedef {{from: Marker<Place>, to: Marker<Place>, length: Fraction, color: Color | null}} Gap */

/** @param {Game<Place>} game @param {Place[]} staged @returns {Gap[]} */
function gapsOf(game, staged = []) {
  const { markers } = game.territory(staged);
  return markers.map((from, index) => {
    const to = markers[(index + 1) % markers.length];
    const length = to === from ? ONE : to.at.minus(from.at).wrapped();
    return { from, to, length, color: from.color === to.color ? from.color : null };
  });
}

/** @param {Gap[]} gaps @param {Place} point */
function gapAround(gaps, { at }) {
  return (
    gaps.find(({ from, length }) => at.minus(from.at).wrapped().compare(length) < 0) ?? gaps[0]
  );
}

/** The longest first. @param {Gap[]} gaps */
function whites(gaps) {
  return gaps.filter(({ color }) => color === "white").sort((a, b) => b.length.compare(a.length));
}

/** @param {Gap} gap */
function span({ from, to }) {
  return `from ${positionLabel(from)} to ${positionLabel(to)}`;
}

/** @param {Game<Place>} game @param {Place[]} staged */
export function freeKeypoints(game, staged = []) {
  const isStaged = (/** @type {Place} */ key) => staged.some((point) => samePosition(point, key));
  return game.keypoints(staged).filter((key) => !game.markerAt(key) && !isStaged(key));
}

/** The mover must end up with more than half. @param {string} advice @returns {Check} */
export function leads(advice) {
  return (game, batch) => {
    const share = game.territory(batch).shares[game.mover];
    const order = share.compare(HALF);
    if (order > 0) return "";
    return `That gives you ${order ? `only ${shareLabel(share)}` : "exactly half, a tie"}. ${advice}`;
  };
}

/** @type {Check} */
export function breaksLongestGap(game, batch) {
  for (const [index, point] of batch.entries()) {
    const gaps = gapsOf(game, batch.slice(0, index));
    const [chosen, [longest]] = [gapAround(gaps, point), whites(gaps)];
    const where = `The gap ${span(chosen)}`;
    const better = `White’s gap ${span(longest)}`;
    if (chosen.color === "black") return `${where} is all yours already. Break ${better}.`;
    if (!chosen.color) return `${where} is shared, so ${better} would stay all his.`;
    if (chosen.length.compare(longest.length) < 0) {
      return `${where} is his, but ${better} is longer: ${marginLabel(longest.length)} to ${marginLabel(chosen.length)}.`;
    }
  }
  return "";
}

/** @type {Check} */
export function takesKeypoints(game, batch) {
  const free = freeKeypoints(game);
  const stray = batch.find((point) => !free.some((key) => samePosition(key, point)));
  if (!stray) return "";
  const left = new Intl.ListFormat("en-GB").format(free.map((key) => positionLabel(key)));
  return `${positionLabel(stray)} is not a keypoint. If you leave ${left}, White can get there first, and make a gap as long as any of yours.`;
}

/** Black's last point on the circle, after the strategy's earlier ones. @type {Check} */
export function winsWithLastPoint(game, batch) {
  const [longest, other] = whites(gapsOf(game));
  const advice = other
    ? `He has more than one gap, so break the longest, ${span(longest)}.`
    : `His only gap is ${marginLabel(longest.length)} long, and you need a longer one. Find an empty gap between your keypoint and his, and play close to his end.`;
  return leads(advice)(game, batch);
}

/** Black's whole strategy on the circle. @type {Check} */
export function followsStrategy(game, batch) {
  if (game.left("black") === 1) return winsWithLastPoint(game, batch);
  return (freeKeypoints(game).length ? takesKeypoints : breaksLongestGap)(game, batch);
}

/** @type {Check} */
export function takesOuterKeypoint(game, [point]) {
  const keys = game.keypoints();
  const outer = [keys[0], keys[keys.length - 1]];
  if (outer.some((key) => samePosition(key, point))) return "";
  const named = outer.map((key) => positionLabel(key)).join(" or ");
  return `From ${positionLabel(point)} you guard neither end as well as you could: White might take both outer keypoints, and both ends with them. Play ${named}.`;
}

/** @param {Position} target @param {number} parts within 1/parts of it @returns {Check} */
export function playsBeside(target, parts) {
  return (game, [point]) => {
    const far =
      game.arena.squaredDistance(point, target).compare(new Fraction(1, parts * parts)) > 0;
    if (!far) return "";
    return `${positionLabel(point)} leaves your points unevenly spread, and Black will take the wide side. Play right beside ${positionLabel(target)}.`;
  };
}
