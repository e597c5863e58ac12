// A free board for any rules, with advice.

import { Draft } from "../board/draft.js";
import { boardHelp } from "../board/help.js";
import { movePhrase, sharesPhrase } from "../board/speech.js";
import { stepButtons } from "../board/steps.js";
import { encode, fetchApi } from "../net/wire.js";
import { SIDE_NAMES } from "../rules/colors.js";
import { Game } from "../rules/game.js";
import { positionLabel } from "../rules/numerals.js";
import { IllegalMove, samePosition } from "../rules/position.js";
import { analysisLink, readAnalysisLink } from "../study/address.js";
import { advicePanel } from "../study/advice.js";
import { studyLayout } from "../study/layout.js";
import { LineView, ruledGame } from "../study/line.js";
import { actionForm, button, copyButton, field, textInput } from "../ui/controls.js";
import { announce, h, line, setText, titleBar } from "../ui/dom.js";
import { setTitle, showAgain } from "../ui/navigation.js";
import { rulesFields } from "../ui/terms.js";

const ADDRESS_MS = 150; // browsers limit how often the address may change

/** @type {import("../ui/navigation.js").ScreenBuilder} */
export async function analysisScreen(until) {
  setTitle("Analysis");
  addEventListener("hashchange", showAgain, { signal: until });
  const linked = readAnalysisLink(location.hash);
  const rules = await checked(linked.rules);
  const { arena } = new Game(rules, []);
  const moves = linked.batches.map((batch) => batch.flatMap((text) => arena.parse(text, 1)));
  const view = new LineView(ruledGame(rules, moves));
  const draft = new Draft(view, (batch) => {
    view.play(batch);
    announce(`${movePhrase(view.moves, view.moves.length - 1)} ${sharesPhrase(view.game)}`);
  });

  const turn = h("strong");
  let timer = 0;
  view.changes.on(() => {
    const { game } = view;
    setText(turn, game.left("black") ? `${SIDE_NAMES[game.mover]} to play` : "All points are down");
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", analysisLink(game)), ADDRESS_MS);
  });
  until.addEventListener("abort", () => clearTimeout(timer));

  /** Back undoes it. */
  const clear = () => {
    if (!view.moves.length) return;
    history.replaceState(null, "", analysisLink(view.game));
    history.pushState(null, "", analysisLink({ rules, moves: [] }));
    view.follow([]);
  };

  const undo = () => view.follow(view.game.moves.slice(0, -1));
  const buttons = line(
    button("Take back", undo, { "data-repeats": true }),
    button("Clear the board", clear),
    copyButton("Copy link", () => location.origin + analysisLink(view.game)),
  );
  const controls = [buttons, moveStoneForm(view), rulesForm(rules), boardHelp(arena)];
  const record = [stepButtons(view), h("div", { class: "about" }, ...controls)];
  const status = [titleBar("Analysis", turn), advicePanel(view, until)];
  const screen = studyLayout(view, draft, until, { status, record, onDrag: dragHandler(view) });
  view.changes.tell();
  return screen;
}

/** The rules as the server spells them, or its refusal. @param {object} rules @returns {Promise<Rules>} */
function checked(rules) {
  return fetchApi(`rules?${new URLSearchParams({ rules: encode(rules) })}`);
}

/** @param {LineView} view @param {Position} from @param {Position} to */
function moveStone(view, from, to) {
  const { rules, moves } = view.game;
  const moved = moves.map((batch) =>
    batch.map((point) => (samePosition(point, from) ? to : point)),
  );
  const index = view.game.markers.findIndex((marker) => samePosition(marker, from));
  view.follow(ruledGame(rules, moved).moves);
  view.select(view.game.markers[index]);
}

/** A stone follows the pointer, but stays behind where it may not go. @param {LineView} view */
function dragHandler(view) {
  /** The stone as it was picked up. @type {Marker | null} */
  let held = null;
  /** @param {Marker} marker @param {Pointed} to */
  return (marker, to) => {
    if (!view.game.markerAt(marker) && marker !== held) return; // it is only staged
    if (marker !== held) view.select(marker);
    held = marker;
    const from = view.selected ?? marker;
    const { rules, moves } = view.game;
    const others = moves.map((batch) => batch.filter((point) => !samePosition(point, from)));
    try {
      moveStone(view, from, to.meant(new Game(rules, others), [], view.aids));
    } catch (error) {
      if (!(error instanceof IllegalMove)) throw error;
    }
  };
}

/** Dragging, for a keyboard and for an exact place. @param {LineView} view */
function moveStoneForm(view) {
  const { arena } = view.game;
  const input = textInput("destination", "", { placeholder: arena.words.examples });

  const row = field("Move the selected point to", input);
  const which = row.appendChild(h("small"));
  const move = () => {
    const [to] = arena.parse(input.value, 1);
    if (!view.selected || !to) throw new Error("Select a point, and type its new position.");
    moveStone(view, view.selected, to);
    input.value = "";
    announce(sharesPhrase(view.game));
  };
  view.changes.on(() => {
    const selected =
      view.selected && `${positionLabel(view.selected, view.game.markers)} is selected. `;
    setText(which, `${selected ?? ""}A stone can also be dragged.`);
  });
  return actionForm(move, { class: "relocation" }, [row]);
}

/** @param {Rules} rules */
function rulesForm(rules) {
  const fields = rulesFields();

  fields.write(rules);
  const start = async () => {
    history.pushState(null, "", analysisLink({ rules: await checked(fields.read()), moves: [] }));
    showAgain();
  };
  const submit = line(h("button", { class: "primary" }, "Start a board with these rules"));

  return h(
    "details",
    {},
    h("summary", {}, "Rules"),
    actionForm(start, {}, [fields.element], submit),
  );
}
