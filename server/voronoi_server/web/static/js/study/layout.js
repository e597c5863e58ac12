// A board with no game on a server, laid out as a game is.

import { boardPanel } from "../board/board.js";
import { sharesPhrase } from "../board/speech.js";
import { movePanel, viewTools } from "../board/tools.js";
import { card, h, setText } from "../ui/dom.js";

/**
 * @param {BoardView} view @param {Draft} draft @param {AbortSignal} until
 * @param {{status: Child[], record: Child[], tools?: boolean} & Parameters<typeof boardPanel>[3]} parts
 */
export function studyLayout(view, draft, until, { status, record, tools = true, onDrag }) {
  const shares = h("p", { class: "shares muted" });
  view.changes.on(() => setText(shares, sharesPhrase(view.game)));
  const board = boardPanel(view, draft, until, { onDrag });
  return h(
    "div",
    { class: `stack game study on-${view.game.rules.arena}` },
    card("status", ...status),
    h("div", { class: "card table" }, board, shares, tools && viewTools(view, draft)),
    movePanel(view, draft),
    card("record", ...record),
  );
}
