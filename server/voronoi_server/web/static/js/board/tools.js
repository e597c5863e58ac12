// The controls beside the board: for entering a move, and for the aids and the zoom.

import { SIDE_NAMES } from "../rules/colors.js";
import { positionLabel } from "../rules/numerals.js";
import { counted } from "../rules/phrases.js";
import { formatPosition } from "../rules/position.js";
import { button, form, textInput } from "../ui/controls.js";
import { flexRow, h, setChildren, setText } from "../ui/dom.js";

/**
 * Create the card for entering a move: a field for typing a position, the points placed but not yet
 * sent, and the Send button.
 * @param {BoardView} view @param {Draft} draft
 */
export function movePanel(view, draft) {
  const { arena } = view.game;
  const input = textInput("position", "", {
    "aria-label": "Exact position",
    placeholder: arena.words.examples,
    enterkeyhint: "go",
    oninput: () => draft.type(input.value),
  });
  const place = h("button", "Place");
  const error = h("p.error", { role: "alert" });
  const selection = h("span.anchor");
  const besideButtons = [-1, 1].map((side) => {
    /** Return the position just before or after the selected point, or null if none is selected. */
    const point = () => (view.selected && arena.beside?.(view.game, view.selected, side)) ?? null;
    /** Choose the position just before or after the selected point, as a click there would. */
    const pick = () => {
      const picked = point();
      if (picked) draft.pick(picked);
    };
    return button(side < 0 ? "Just before" : "Just after", pick, {
      onpointermove: () => draft.hover(point()), // the button can appear under a resting mouse
      onpointerleave: () => draft.hover(null),
    });
  });
  const chips = h("ul.flex-row.chips", { "aria-label": "Staged points" });
  const send = button("", () => draft.send(), { class: "primary" });
  const clear = button("Clear", () => draft.clear());
  const batch = h("div.batch", chips, flexRow(send, clear));
  const element = h(
    "section.card.move",
    { "aria-label": "Your move" },
    batch,
    error,
    form(() => draft.placeTyped(), { class: "flex-row" }, input, place),
    arena.beside && h("div.flex-row.beside", ...besideButtons, selection),
  );

  /**
   * Create the list item for a point placed but not yet sent, with a button that takes it back.
   * @param {Position} point
   */
  function chip(point) {
    const label = positionLabel(point, view.game.stones);
    const remove = () => {
      draft.remove(point);
      send.focus();
    };
    const attributes = { "aria-label": `Remove ${label}`, title: formatPosition(point) };
    return h("li", button(label, remove, attributes));
  }

  view.changes.on(() => {
    const { game, selected } = view;
    const { staged, isOpen } = draft;
    element.hidden = !view.isPlaying;
    if (input.value !== draft.typed) input.value = draft.typed;
    setText(error, draft.error);
    setText(place, draft.isBatch ? "Add" : "Place");
    place.classList.toggle("primary", isOpen && draft.typed !== "");
    // Not `disabled`, which would drop the keyboard's focus at every move.
    place.ariaDisabled = String(!isOpen);
    for (const each of besideButtons) each.ariaDisabled = String(!isOpen || !selected);
    const stone = selected && game.stoneAt(selected);
    const owner = stone && `${SIDE_NAMES[stone.color]}’s ${positionLabel(stone, game.stones)}`;
    setText(selection, owner || "a point that you select");
    batch.hidden = game.rules.batches === "single";
    setChildren(chips, staged.map(chip));
    setText(send, staged.length ? `Send ${counted(staged.length, "point")}` : "Send");
    send.ariaDisabled = String(!isOpen || staged.length < game.batchSizes()[0]);
    clear.ariaDisabled = String(!isOpen || !staged.length);
  });
  return element;
}

/**
 * Create the toolbar under the board: the Keypoints, Snap and Confirm toggles, and the zoom
 * buttons.
 * @param {BoardView} view @param {Draft} draft
 */
export function viewTools(view, draft) {
  const { arena, rules } = view.game;
  /** @param {keyof BoardView["aids"]} aid @param {string} label @param {string} title */
  const toggle = (aid, label, title) => {
    const attributes = { class: "toggle", title, "data-repeats": true };
    const element = button(label, () => view.toggle(aid), attributes);
    view.changes.on(() => {
      element.ariaPressed = String(view.aids[aid]);
      element.hidden = aid !== "keypoints" && !view.isPlaying;
    });
    return element;
  };
  /** @param {number} step */
  const zoom = (step) => () => view.zoomTo(view.zoom + step, draft.aim);
  const zoomOut = button("−", zoom(-1), { "aria-label": "Zoom out", "data-repeats": true });
  const fit = button("", () => (view.zoom ? view.zoomTo(0) : view.zoomToGap()), { class: "fit" });
  const zoomIn = button("+", zoom(1), { "aria-label": "Zoom in", "data-repeats": true });
  view.changes.on(() => {
    zoomIn.ariaDisabled = String(view.zoom === arena.maxZoom(rules));
    zoomOut.ariaDisabled = String(!view.zoom);
    fit.ariaDisabled = String(!view.zoom && !view.selected);
    fit.title = view.zoom ? "" : "Zoom in on the selected point until its nearest gap shows";
    setText(fit, view.zoom ? "Close zoom" : "Zoom to gap");
  });
  return h(
    "div.flex-row.view-tools",
    flexRow(
      arena.keypoints &&
        toggle("keypoints", "Keypoints", "Show the evenly spaced points that the strategy uses"),
      toggle("snap", "Snap", arena.words.snap),
      toggle("confirm", "Confirm", "A click only aims, and the Place button plays"),
    ),
    arena.maxZoom(rules) > 0 && flexRow(zoomOut, fit, zoomIn),
  );
}
