// The fields for a game's rules and clock. Whether they fit together is for the server to say.

import { checkbox, choice, field, numberIn, numberInput, textInput } from "./controls.js";
import { h } from "./dom.js";

/** The first is the default. A newcomer can ping it, but at best ties with greedy. */
export const HOUSE_BOTS = {
  antipode: "plays opposite you",
  random: "plays anywhere",
  greedy: "takes the most it can",
  search: "looks ahead",
  keypoint: "perfect as Black",
};

const BATCHES = {
  single: "One at a time",
  fixed: "A fixed number",
  mirror: "Mirror: Black matches White",
  free: "Free: any number",
  list: "A list of sizes",
};

export function termsFields() {
  const arena = choice("arena", { circle: "Circle", line: "Line" });
  const n = numberInput("n", 5);
  const batches = choice("batches", BATCHES);
  const size = numberInput("size", 2);
  const sizes = textInput("sizes", "1 1 2 1 2 3");
  const minutes = numberInput("minutes", 5);
  const increment = numberInput("increment", 2);
  const grid = textInput("grid", "", { inputmode: "numeric", placeholder: "None" });
  const opening = checkbox("opening", "Free opening", "White’s first batch may be any size.");
  const touching = checkbox(
    "touching",
    "Touching",
    "A point may sit right against the opponent’s.",
  );
  const sizeField = field("Batch size", size);
  const sizesField = field("Sizes", sizes, "White’s, Black’s, White’s…");

  function refresh() {
    sizeField.hidden = batches.value !== "fixed";
    sizesField.hidden = batches.value !== "list";
  }

  function readBatches() {
    if (batches.value === "fixed") return numberIn(size, 1, 100);
    if (batches.value !== "list") return batches.value;
    const words = sizes.value.match(/[^\s,]+/g) ?? [];
    if (words.every((word) => /^\d{1,3}$/.test(word))) return words.map(Number);
    throw new Error(`“Sizes” must be whole numbers, like 1 1 2 2, not “${sizes.value}”.`);
  }

  function readGrid() {
    const text = grid.value.trim();
    if (/^\d{0,19}$/.test(text)) return text ? String(BigInt(text)) : undefined;
    throw new Error(`“Grid” must be empty or a whole number up to 10¹⁸, not “${text}”.`);
  }

  /** @returns {Terms} */
  function read() {
    const rules = {
      arena: arena.value,
      n: numberIn(n, 1, 100),
      batches: readBatches(),
      free_opening: opening.input.checked,
      grid: readGrid(),
      touching: touching.input.checked,
    };
    const clock = {
      initial_ms: Math.round(numberIn(minutes, 0.01, 1440, { whole: false }) * 60_000),
      increment_ms: Math.round(numberIn(increment, 0, 3600, { whole: false }) * 1000),
    };
    return { rules, clock };
  }

  batches.addEventListener("input", refresh);
  refresh();
  const element = h(
    "div",
    { class: "fields" },
    field("Arena", arena),
    field("Points each", n),
    field("Minutes each", minutes),
    field("Seconds added a move", increment),
    field("Points in a turn", batches),
    sizeField,
    sizesField,
    field("Grid", grid, "Only multiples of 1/grid."),
    opening.element,
    touching.element,
  );
  return { element, read, refresh };
}
