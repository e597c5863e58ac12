// Decides what the board shows for a view and a draft.

import { SIDE_NAMES } from "../rules/colors.js";
import { marginLabel, positionLabel, shareLabel } from "../rules/numerals.js";
import { counted } from "../rules/phrases.js";
import { IllegalMove, samePosition } from "../rules/position.js";

/**
 * Return all that the board is to show: its stones and cells with the unsent points included, a
 * preview of the position about to be played, and a caption.
 * @param {BoardView} view @param {Draft} draft @returns {Scene & {lines: string[]}}
 */
export function buildScene(view, draft) {
  const { game, selected, zoom, centre } = view;
  const { staged } = draft;
  const aim = validateAim(view, draft);
  const current = game.territory(staged);
  const preview = aim && !aim.why ? game.territory([...staged, aim.point]) : current;
  const stones = current.stones.map((stone) => {
    const isStaged = stone.ply === game.ply;
    const isSelected = selected && samePosition(stone, selected);
    const state = isStaged ? "staged" : isSelected ? "selected" : "";
    return { ...stone, state, label: String(stone.ply + 1) };
  });
  const isUnderFinger = draft.isUnderFinger && draft.hovered !== null;
  return {
    cells: preview.cells,
    stones,
    keypoints: view.aids.keypoints ? game.keypoints(staged) : [],
    suggestions: view.suggestions,
    aim: aim && { point: aim.point, color: game.mover, isLegal: !aim.why, isUnderFinger },
    closeUp: zoom ? { zoom, centre } : null,
    lines: aim
      ? [
          positionLabel(aim.point, current.stones),
          aim.why || `your share: ${shareLabel(preview.shares[game.mover])}`,
        ]
      : scoreCaption(game, current, staged.length > 0),
  };
}

/**
 * Return the two lines of the caption that says who leads or has won, and by how much.
 * @param {Game} game @param {Territory<Position, unknown>} territory @param {boolean} isStaged
 */
function scoreCaption(game, { stones, shares }, isStaged) {
  if (!stones.length) return ["Empty", `${counted(game.rules.n, "point")} each`];
  const lead = shares.white.minus(shares.black);
  const isFinal = !game.left("black");
  if (!lead.sign) return [isFinal ? "A tie" : "Level", "exactly half each"];
  const verb = isFinal ? "wins" : isStaged ? "would lead" : "leads";
  const leader = `${SIDE_NAMES[lead.sign > 0 ? "white" : "black"]} ${verb}`;
  return [leader, `by ${marginLabel(lead.abs())}`];
}

/**
 * Return the position that the player is about to play, with the reason why it is illegal, which is
 * empty if it is legal. Return null if there is no such position, or the batch is full.
 * @param {BoardView} view @param {Draft} draft
 */
function validateAim({ game }, { aim, staged }) {
  if (!aim || staged.length >= game.batchSizes()[1]) return null;
  try {
    return { point: game.validate(aim, staged), why: "" };
  } catch (error) {
    if (error instanceof IllegalMove) return { point: aim, why: error.why };
    throw error;
  }
}
