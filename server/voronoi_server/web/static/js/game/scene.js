// What the board shows for a view and a draft.

import { SIDE_NAMES } from "../rules/game.js";
import { marginLabel, positionLabel, shareLabel } from "../rules/numerals.js";
import { counted } from "../rules/phrases.js";
import { IllegalMove, readPosition, samePosition } from "../rules/position.js";

/** @import { Scene } from "../board/drawing.js" */

/** @param {View} view @param {Draft} draft @returns {{scene: Scene, lines: string[]}} */
export function sceneOf(view, draft) {
  const { game, selected } = view;
  const aim = legalAim(view, draft);
  const standing = game.territory(draft.staged);
  const preview = aim ? game.territory([...draft.staged, aim]) : standing;
  const markers = standing.markers.map((marker) => {
    const isStaged = marker.ply === game.ply;
    const isSelected = selected && samePosition(marker, selected);
    const state = isStaged ? "staged" : isSelected ? "selected" : "";
    return { ...marker, state, label: String(marker.ply + 1) };
  });
  const suggestions = (view.verdict?.points ?? []).flatMap(({ followed, suggestion }) =>
    followed || !suggestion ? [] : readPosition(suggestion),
  );
  const scene = {
    cells: preview.cells,
    markers,
    keypoints: view.aids.keypoints ? game.keypoints(draft.staged) : [],
    aim: aim && { at: aim.at, color: game.mover },
    suggestions,
  };
  if (aim) {
    const label = positionLabel(aim, [...game.markers, ...draft.staged]);
    return { scene, lines: [label, `your share: ${shareLabel(preview.shares[game.mover])}`] };
  }
  if (!markers.length) return { scene, lines: ["Empty", `${counted(game.rules.n, "point")} each`] };
  const lead = standing.shares.white.minus(standing.shares.black);
  const isFinal = !game.left("black");
  if (!lead.sign) return { scene, lines: [isFinal ? "A tie" : "Level", "exactly half each"] };
  const verb = isFinal ? "wins" : draft.staged.length ? "would lead" : "leads";
  const leader = `${SIDE_NAMES[lead.sign > 0 ? "white" : "black"]} ${verb}`;
  return { scene, lines: [leader, `by ${marginLabel(lead.abs())}`] };
}

/** @param {View} view @param {Draft} draft */
function legalAim({ game }, { aim, staged }) {
  if (!aim || staged.length >= game.batchSizes()[1]) return null;
  try {
    return game.admit(aim, staged);
  } catch (error) {
    if (error instanceof IllegalMove) return null;
    throw error;
  }
}
