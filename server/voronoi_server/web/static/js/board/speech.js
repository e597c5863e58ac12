// Describes the board in words, mostly for a screen reader.

import { COLORS, SIDE_NAMES } from "../rules/colors.js";
import { positionLabel, shareLabel } from "../rules/numerals.js";
import { buildScene } from "./scene.js";

/**
 * Return a short label for each point of the move with index `ply`.
 * @param {Position[][]} moves @param {number} ply
 */
export function batchLabels(moves, ply) {
  const earlier = moves.slice(0, ply + 1).flat();
  return moves[ply].map((point) => positionLabel(point, earlier));
}

/**
 * Describe the move with index `ply`, like "White played 1/4."
 * @param {Position[][]} moves @param {number} ply
 */
export function movePhrase(moves, ply) {
  return `${SIDE_NAMES[COLORS[ply % 2]]} played ${batchLabels(moves, ply).join(", ")}.`;
}

/**
 * Describe both sides' shares in a sentence, which is empty before the first move.
 * @param {Game} game
 */
export function sharesPhrase(game) {
  const { white, black } = game.territory().shares;
  return game.ply ? `White has ${shareLabel(white)}, and Black ${shareLabel(black)}.` : "";
}

/**
 * Describe the board's keyboard cursor for a screen reader: its position, who owns that, and the
 * share of the arena that playing there would give.
 * @param {BoardView} view @param {Draft} draft @param {Position} point
 */
export function cursorPhrase(view, draft, point) {
  const { game } = view;
  const label = positionLabel(point, game.stones);
  const stone = game.stoneAt(point);
  if (stone) return `${SIDE_NAMES[stone.color]}’s point at ${label}.`;
  const scene = draft.isOpen ? buildScene(view, draft) : null;
  const caption = scene?.aim ? scene.lines.join(scene.aim.isLegal ? ", " : " ") : label;
  return `${caption}. ${ownerPhrase(game, draft.staged, point)}`.trim();
}

/**
 * Say whose territory a position is in, or that it is on the border.
 * @param {Game} game @param {Position[]} staged @param {Position} point
 */
function ownerPhrase(game, staged, point) {
  const ranked = game
    .territory(staged)
    .stones.map((stone) => ({ ...stone, gap: game.arena.squaredDistance(stone, point) }))
    .sort((a, b) => a.gap.compare(b.gap));
  if (!ranked.length) return "";
  const [{ color, gap }] = ranked;
  const isShared = ranked.some((other) => other.color !== color && !other.gap.compare(gap));
  return isShared ? "On the border." : `In ${SIDE_NAMES[color]}’s territory.`;
}
