// What the board shows for a view and a draft.

import { SIDE_NAMES } from "../rules/colors.js";
import { marginLabel, positionLabel, shareLabel } from "../rules/numerals.js";
import { counted } from "../rules/phrases.js";
import { IllegalMove, samePosition } from "../rules/position.js";

/** @param {BoardView} view @param {Draft} draft @returns {Scene & {lines: string[]}} */
export function sceneOf(view, draft) {
  const { game, selected, zoom, centre } = view;
  const { staged } = draft;
  const aim = ruledAim(view, draft);
  const standing = game.territory(staged);
  const preview = aim && !aim.why ? game.territory([...staged, aim.point]) : standing;
  const markers = standing.markers.map((marker) => {
    const isStaged = marker.ply === game.ply;
    const isSelected = selected && samePosition(marker, selected);
    const state = isStaged ? "staged" : isSelected ? "selected" : "";
    return { ...marker, state, label: String(marker.ply + 1) };
  });
  const isCovered = draft.isCovered && draft.hovered !== null;
  return {
    cells: preview.cells,
    markers,
    keypoints: view.aids.keypoints ? game.keypoints(staged) : [],
    suggestions: view.suggestions,
    aim: aim && { point: aim.point, color: game.mover, isLegal: !aim.why, isCovered },
    closeUp: zoom ? { zoom, centre } : null,
    lines: aim
      ? [
          positionLabel(aim.point, standing.markers),
          aim.why || `your share: ${shareLabel(preview.shares[game.mover])}`,
        ]
      : leadLines(game, standing, staged.length > 0),
  };
}

/** @param {Game} game @param {Territory<Position, unknown>} territory @param {boolean} isStaged */
function leadLines(game, { markers, shares }, isStaged) {
  if (!markers.length) return ["Empty", `${counted(game.rules.n, "point")} each`];
  const lead = shares.white.minus(shares.black);
  const isFinal = !game.left("black");
  if (!lead.sign) return [isFinal ? "A tie" : "Level", "exactly half each"];
  const verb = isFinal ? "wins" : isStaged ? "would lead" : "leads";
  const leader = `${SIDE_NAMES[lead.sign > 0 ? "white" : "black"]} ${verb}`;
  return [leader, `by ${marginLabel(lead.abs())}`];
}

/** Where the aim would go, or why it may not. @param {BoardView} view @param {Draft} draft */
function ruledAim({ game }, { aim, staged }) {
  if (!aim || staged.length >= game.batchSizes()[1]) return null;
  try {
    return { point: game.admit(aim, staged), why: "" };
  } catch (error) {
    if (error instanceof IllegalMove) return { point: aim, why: error.why };
    throw error;
  }
}
