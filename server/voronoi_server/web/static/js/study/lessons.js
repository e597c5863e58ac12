// The lessons. In a step's `moves`, spaces separate the batches, and semicolons a batch's points.

import { Fraction } from "../rules/fraction.js";
import { positionAt, readPosition } from "../rules/position.js";
import {
  breaksLongestGap,
  followsStrategy,
  freeKeypoints,
  leads,
  playsBeside,
  takesKeypoints,
  takesOuterKeypoint,
  winsWithLastPoint,
} from "./checks.js";

/**
 * A step is one task. With a `reply` function, White answers each right move until the game is over.
 * @typedef {{rules: Rules, moves: string, task: string, check: import("./checks.js").Check,
 *   moral: string, reply?: (game: Game<any>) => Position}} Step
 * @typedef {{id: string, title: string, hasKeypoints?: boolean, steps: Step[]}} Lesson
 */

/** @param {string} arena @param {number} n @param {Partial<Rules>} more @returns {Rules} */
const rulesFor = (arena, n, more = {}) => ({ arena, n, batches: "single", ...more });

/** @type {Lesson[]} */
export const LESSONS = [
  {
    id: "territory",
    title: "Nearest wins",
    steps: [
      {
        rules: rulesFor("line", 1),
        moves: "3/10",
        task: "Every spot on the line belongs to the nearest point. White has put down his disc. You are Black: pick a spot that gives you more than half of the line.",
        check: leads(
          "The border falls halfway between the two points. Play on his longer side, and close to him.",
        ),
        moral:
          "The border is always halfway between neighbours. The closer you stand, the more you take.",
      },
    ],
  },
  {
    id: "intervals",
    title: "Gaps",
    steps: [
      {
        rules: rulesFor("circle", 3),
        moves: "0 7/10 2/5",
        task: "Look at the gaps between neighbouring points. A gap between White and Black is shared equally. A gap with White at both ends is all his. Find that one, and break it by playing inside.",
        check: breaksLongestGap,
        moral:
          "Now every gap is shared, and the score is level. Shared gaps never decide a game: only those of one colour do. The paper calls gaps intervals.",
      },
      {
        rules: rulesFor("circle", 2),
        moves: "0 1/2 1/5",
        task: "This is your last point. White has one gap of his own. Win, by making a longer one of yours.",
        check: leads(
          "His gap is a fifth of the circle. Play more than that from your own point, with no white one between.",
        ),
        moral:
          "Both sides always end with the same number of gaps. Whoever has the longer ones wins.",
      },
    ],
  },
  {
    id: "keypoints",
    title: "Keypoints",
    hasKeypoints: true,
    steps: [
      {
        rules: rulesFor("circle", 4),
        moves: "0 1/4 3/5",
        task: "With four points each, the dots cut the circle into four equal parts, counted from White’s first point. They are the keypoints. First rule: while one is free, take it.",
        check: takesKeypoints,
        moral:
          "Once every keypoint is taken, no gap can be longer than one between two keypoints. Yours are all of that kind.",
      },
      {
        rules: rulesFor("circle", 4),
        moves: "0 1/2 1/4 3/4 7/20",
        task: "All the keypoints are taken. Second rule: break White’s longest gap.",
        check: breaksLongestGap,
        moral:
          "Each keypoint that he takes saves you a point, so you can always break all his full-length gaps. He is left with shorter ones than yours.",
      },
    ],
  },
  {
    id: "last-move",
    title: "The last move",
    hasKeypoints: true,
    steps: [
      {
        rules: rulesFor("circle", 3),
        moves: "0 1/3 3/4 2/3 1/5",
        task: "Your last point. White has two gaps, and you have one of full length. Win.",
        check: winsWithLastPoint,
        moral:
          "If he has several gaps, break the longest. What he keeps is shorter than what you have.",
      },
      {
        rules: rulesFor("circle", 3),
        moves: "0 1/3 2/3 5/6 1/5",
        task: "Now he has just one gap, and you have none. Breaking it would only tie. Third rule: make a longer one of your own.",
        check: winsWithLastPoint,
        moral:
          "There is always an empty gap between your keypoint and his. Play at his end of it, and nearly all of it is yours.",
      },
    ],
  },
  {
    id: "ends",
    title: "The line’s ends",
    hasKeypoints: true,
    steps: [
      {
        rules: rulesFor("line", 3),
        moves: "1/2",
        task: "On the line, each end belongs wholly to the outermost point. The rules are the same, with one more: start on a keypoint next to an end.",
        check: takesOuterKeypoint,
        moral:
          "With an outer keypoint, you know that his two ends together can never match a full-length gap.",
      },
      {
        rules: rulesFor("line", 2),
        moves: "3/10 3/4 13/20",
        task: "Your last point. White has left an end wide open. Win.",
        check: leads(
          "Breaking a gap takes only half of it. A point just outside his takes nearly a whole end.",
        ),
        moral: "An end that is left open can be taken whole, so count the ends before you finish.",
      },
    ],
  },
  {
    id: "defence",
    title: "White’s defence",
    hasKeypoints: true,
    steps: [
      {
        rules: rulesFor("circle", 3),
        moves: "0 1/3 2/3 5/6",
        task: "Now you are White. You cannot win against perfect play, but you can lose by next to nothing: get a point on every keypoint, or right beside it. Black has taken one. Place your last point.",
        check: playsBeside(readPosition("1/3"), 40),
        moral:
          "Your points are evenly spread, so Black finds no wide gap. The closer you stand, the smaller her win: as small as you like.",
      },
    ],
  },
  {
    id: "batches",
    title: "Batches",
    hasKeypoints: true,
    steps: [
      {
        rules: rulesFor("circle", 4, { batches: 2 }),
        moves: "0;1/4",
        task: "In some games a turn has several points. You are Black again, with two at a time. Follow the rules one point after the other, and then press Send.",
        check: takesKeypoints,
        moral: "Keypoints first, as ever.",
      },
      {
        rules: rulesFor("circle", 4, { batches: 2 }),
        moves: "0;1/4 1/2;3/4 2/5;17/20",
        task: "Your last two points. Win.",
        check: leads("Break his longest gap, and then the longest that is left."),
        moral:
          "The same three rules win with batches, as long as White may not place all his points at once.",
      },
    ],
  },
  {
    id: "square",
    title: "The square",
    steps: [
      {
        rules: rulesFor("square", 1),
        moves: "3/10,2/5",
        task: "In a square, nearest still wins, but points must stay outside each other’s red discs. Take more than half.",
        check: leads("Play close to him, on the side where the centre is."),
        moral: "The border is a straight cut, halfway between the two points.",
      },
      {
        rules: rulesFor("square", 3),
        moves: "1/4,1/4 7/10,4/5 1/4,3/4 4/5,1/4 11/20,1/2",
        task: "Your last point. Look for the largest white cells, and watch your share as you aim. Win.",
        check: leads(
          "Take the larger part of a big cell from close by, or parts of several from between them.",
        ),
        moral:
          "Here there are no keypoints, and nobody knows how to win for certain. It is the question that the paper leaves open.",
      },
    ],
  },
  {
    id: "any-white",
    title: "Beat any White",
    hasKeypoints: true,
    steps: [
      {
        rules: rulesFor("circle", 5),
        moves: "0",
        task: "A whole game, and a different one each time. Take free keypoints. Then break his longest gap. With your last point, if he has only one gap, outgrow it.",
        check: followsStrategy,
        reply: randomWhitePoint,
        moral:
          "That is the paper’s strategy, and it is proved to beat every White. Try it on the bots: none of them can stop it.",
      },
    ],
  },
];

/**
 * Return a random point for White in a lesson: often a free one of the paper's evenly spaced
 * keypoints, and otherwise a free multiple of 1/20.
 * @param {Game<CurvePosition>} game
 */
function randomWhitePoint(game) {
  const all = Array.from({ length: 20 }, (_, step) => positionAt(new Fraction(step, 20)));
  const keys = freeKeypoints(game);
  const free =
    keys.length && Math.random() < 0.6 ? keys : all.filter((point) => !game.stoneAt(point));
  return free[Math.floor(Math.random() * free.length)];
}
