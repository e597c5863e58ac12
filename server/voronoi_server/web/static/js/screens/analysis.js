// The screen at /analysis.

import { Draft } from "../board/draft.js";
import { boardHelp } from "../board/help.js";
import { movePhrase, sharesPhrase } from "../board/speech.js";
import { stepButtons } from "../board/steps.js";
import { encode, fetchApi } from "../net/wire.js";
import { SIDE_NAMES } from "../rules/colors.js";
import { Game } from "../rules/game.js";
import { positionLabel } from "../rules/numerals.js";
import { IllegalMove, samePosition } from "../rules/position.js";
import { advicePanel } from "../study/advice.js";
import { studyLayout } from "../study/layout.js";
import { analysisLink, readAnalysisLink } from "../study/links.js";
import { VariationView, validatedGame } from "../study/variation.js";
import { actionForm, button, copyButton, field, textInput } from "../ui/controls.js";
import { announce, flexRow, h, setText, titleBar } from "../ui/dom.js";
import { rebuildScreen, setTitle } from "../ui/navigation.js";
import { rulesFields } from "../ui/terms.js";

const ADDRESS_DELAY_MS = 150; // browsers limit how often the address may change

/**
 * Build the board on which the user plays both sides with advice, from the game in the address.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export async function analysisScreen(signal) {
  setTitle("Analysis");
  addEventListener("hashchange", rebuildScreen, { signal });
  const linked = readAnalysisLink(location.hash);
  const rules = await validateRules(linked.rules);
  const { arena } = new Game(rules, []);
  const moves = linked.batches.map((batch) => batch.flatMap((text) => arena.parse(text, 1)));
  const view = new VariationView(validatedGame(rules, moves));
  const draft = new Draft(view, (batch) => {
    view.play(batch);
    announce(`${movePhrase(view.moves, view.moves.length - 1)} ${sharesPhrase(view.game)}`);
  });

  const turnLabel = h("strong");
  let timer = 0;
  view.changes.on(() => {
    const { game } = view;
    const isOver = !game.left("black");
    setText(turnLabel, isOver ? "All points are down" : `${SIDE_NAMES[game.mover]} to play`);
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", analysisLink(game)), ADDRESS_DELAY_MS);
  });
  signal.addEventListener("abort", () => clearTimeout(timer));

  /** Empty the board, in a new history entry so that the browser's Back button restores it. */
  const clear = () => {
    if (!view.moves.length) return;
    history.replaceState(null, "", analysisLink(view.game));
    history.pushState(null, "", analysisLink({ rules, moves: [] }));
    view.setMoves([]);
  };

  const undo = () => view.setMoves(view.game.moves.slice(0, -1));
  const buttons = flexRow(
    button("Take back", undo, { "data-repeats": true }),
    button("Clear the board", clear),
    copyButton("Copy link", () => location.origin + analysisLink(view.game)),
  );
  const controls = [buttons, moveStoneForm(view), rulesForm(rules), boardHelp(arena)];
  const record = [stepButtons(view), h("div.about", ...controls)];
  const status = [titleBar("Analysis", turnLabel), advicePanel(view, signal)];
  const screen = studyLayout(view, draft, signal, { status, record, onDrag: dragHandler(view) });
  view.changes.emit();
  return screen;
}

/**
 * Return rules in the server's canonical form, or throw the server's error if they are invalid.
 * @param {object} rules @returns {Promise<Rules>}
 */
function validateRules(rules) {
  return fetchApi(`rules?${new URLSearchParams({ rules: encode(rules) })}`);
}

/**
 * Move a placed stone to another position and select it, or throw `IllegalMove`.
 * @param {VariationView} view @param {Position} from @param {Position} to
 */
function moveStone(view, from, to) {
  const { rules, moves } = view.game;
  const moved = moves.map((batch) =>
    batch.map((point) => (samePosition(point, from) ? to : point)),
  );
  const index = view.game.stones.findIndex((stone) => samePosition(stone, from));
  view.setMoves(validatedGame(rules, moved).moves);
  view.select(view.game.stones[index]);
}

/**
 * Return the board's `onDrag` callback, which moves a dragged stone wherever that is legal.
 * @param {VariationView} view
 */
function dragHandler(view) {
  /** The dragged stone, as it was when the drag began. @type {Stone | null} */
  let held = null;
  /** @param {Stone} stone @param {Hit} to */
  return (stone, to) => {
    if (!view.game.stoneAt(stone) && stone !== held) return; // it is only staged
    if (stone !== held) view.select(stone);
    held = stone;
    const from = view.selected ?? stone;
    const { rules, moves } = view.game;
    const others = moves.map((batch) => batch.filter((point) => !samePosition(point, from)));
    try {
      moveStone(view, from, to.intended(new Game(rules, others), [], view.aids));
    } catch (error) {
      if (!(error instanceof IllegalMove)) throw error;
    }
  };
}

/** Create the form that moves the selected stone to a typed position. @param {VariationView} view */
function moveStoneForm(view) {
  const { arena } = view.game;
  const input = textInput("destination", "", { placeholder: arena.words.examples });

  const row = field("Move the selected point to", input);
  const hint = row.appendChild(h("small"));
  /**
   * Move the selected stone to the typed position, or throw if either is missing or it is illegal.
   */
  const move = () => {
    const [to] = arena.parse(input.value, 1);
    if (!view.selected || !to) throw new Error("Select a point, and type its new position.");
    moveStone(view, view.selected, to);
    input.value = "";
    announce(sharesPhrase(view.game));
  };
  view.changes.on(() => {
    const selected =
      view.selected && `${positionLabel(view.selected, view.game.stones)} is selected. `;
    setText(hint, `${selected ?? ""}A stone can also be dragged.`);
  });
  return actionForm(move, { class: "move-stone" }, [row]);
}

/** Create the collapsed form that starts an empty board under other rules. @param {Rules} rules */
function rulesForm(rules) {
  const fields = rulesFields();

  fields.write(rules);
  const start = async () => {
    const chosen = await validateRules(fields.read());
    history.pushState(null, "", analysisLink({ rules: chosen, moves: [] }));
    rebuildScreen();
  };
  const submit = flexRow(h("button.primary", "Start a board with these rules"));

  return h("details", h("summary", "Rules"), actionForm(start, {}, [fields.element], submit));
}
