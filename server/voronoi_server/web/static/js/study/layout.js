// The layout that lessons, puzzles and the analysis board share.

import { boardPanel } from "../board/board.js";
import { sharesPhrase } from "../board/speech.js";
import { movePanel, viewTools } from "../board/tools.js";
import { h, setText } from "../ui/dom.js";

/**
 * Lay out a lesson, puzzle or analysis board like the game screen, with `status` in a card above
 * the controls for entering a move, and `record` in a card below them.
 * @param {BoardView} view @param {Draft} draft @param {AbortSignal} signal
 * @param {{status: Child[], record: Child[], hasTools?: boolean} & Parameters<typeof boardPanel>[3]} parts
 */
export function studyLayout(view, draft, signal, { status, record, hasTools = true, onDrag }) {
  const shares = h("p.shares.muted");
  view.changes.on(() => setText(shares, sharesPhrase(view.game)));
  const board = boardPanel(view, draft, signal, { onDrag });
  return h(
    `div.stack.game.study.on-${view.game.rules.arena}`,
    h("section.card.status", ...status),
    h("div.card.table", board, shares, hasTools && viewTools(view, draft)),
    movePanel(view, draft),
    h("section.card.record", ...record),
  );
}
