// The board in words, for a screen reader.

import { COLORS, SIDE_NAMES } from "../rules/colors.js";
import { positionLabel, shareLabel } from "../rules/numerals.js";
import { sceneOf } from "./scene.js";

/** @param {Position[][]} moves @param {number} ply */
export function batchLabels(moves, ply) {
  const earlier = moves.slice(0, ply + 1).flat();
  return moves[ply].map((point) => positionLabel(point, earlier));
}

/** @param {Position[][]} moves @param {number} ply */
export function movePhrase(moves, ply) {
  return `${SIDE_NAMES[COLORS[ply % 2]]} played ${batchLabels(moves, ply).join(", ")}.`;
}

/** @param {Game} game */
export function sharesPhrase(game) {
  const { white, black } = game.territory().shares;
  return game.ply ? `White has ${shareLabel(white)}, and Black ${shareLabel(black)}.` : "";
}

/** Where the keyboard's cursor is, whose that is, and what playing there would bring.
 * @param {BoardView} view @param {Draft} draft @param {Position} point */
export function cursorPhrase(view, draft, point) {
  const { game } = view;
  const label = positionLabel(point, game.markers);
  const stone = game.markerAt(point);
  if (stone) return `${SIDE_NAMES[stone.color]}’s point at ${label}.`;
  const prospect = draft.isOpen ? sceneOf(view, draft) : null;
  const said = prospect?.aim ? prospect.lines.join(prospect.aim.isLegal ? ", " : " ") : label;
  return `${said}. ${ownerPhrase(game, draft.staged, point)}`.trim();
}

/** @param {Game} game @param {Position[]} staged @param {Position} point */
function ownerPhrase(game, staged, point) {
  const ranked = game
    .territory(staged)
    .markers.map((marker) => ({ ...marker, gap: game.arena.squaredDistance(marker, point) }))
    .sort((a, b) => a.gap.compare(b.gap));
  if (!ranked.length) return "";
  const [{ color, gap }] = ranked;
  const isShared = ranked.some((other) => other.color !== color && !other.gap.compare(gap));
  return isShared ? "On the border." : `In ${SIDE_NAMES[color]}’s territory.`;
}
