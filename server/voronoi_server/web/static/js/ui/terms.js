// The form fields for a game's rules and clock. The server checks that they fit together.

import { ARENAS } from "../arenas/arenas.js";
import { ONE } from "../rules/fraction.js";
import { capitalised } from "../rules/phrases.js";
import { IllegalMove, parsePositions } from "../rules/position.js";
import { checkbox, dropdown, field, numberInput, readNumber, textInput } from "./controls.js";
import { h } from "./dom.js";

const BATCHES = {
  single: "One at a time",
  fixed: "A fixed number",
  mirror: "Mirror: Black matches White",
  free: "Free: any number",
  round: "All at once",
  list: "A list of sizes",
};

/**
 * Create the form fields for a game's rules, and return them with functions to read and fill them.
 */
export function rulesFields() {
  const names = Object.keys(ARENAS).map((name) => [name, capitalised(name)]);
  const arena = dropdown("arena", Object.fromEntries(names));
  const n = numberInput("n", 5);
  const batches = dropdown("batches", BATCHES);
  const size = numberInput("size", 2);
  const sizes = textInput("sizes", "1 1 2 1 2 3");
  const grid = textInput("grid", "", { inputmode: "numeric" });
  const spacing = textInput("spacing", "", { placeholder: "Automatic" });
  const opening = checkbox("opening", "Free opening", "White’s first batch may be any size.");
  const touchingHint = "A point may sit right against the opponent’s.";
  const touching = checkbox("touching", "Touching", touchingHint);
  const sizeField = field("Batch size", size);
  const sizesField = field("Sizes", sizes, "White’s, Black’s, White’s…");
  const variants = {
    spacing: field("Spacing", spacing, "The least distance between points, or 0."),
    free_opening: opening.element,
    touching: touching.element,
  };

  /**
   * Return whether the chosen arena supports an optional rule, such as "touching".
   * @param {string} variant
   */
  const hasVariant = (variant) => ARENAS[arena.value].variants.some((each) => each === variant);

  /** Show only the fields that apply to the chosen arena and kind of batches. */
  function refresh() {
    arena.value ||= "circle"; // a stored arena may no longer exist
    sizeField.hidden = batches.value !== "fixed";
    sizesField.hidden = batches.value !== "list";
    grid.placeholder = `${ARENAS[arena.value].defaultGrid ?? "None"}`;
    for (const [name, element] of Object.entries(variants)) element.hidden = !hasVariant(name);
  }

  /**
   * Return the chosen rule for batch sizes, or throw if the typed sizes are invalid.
   * @param {number} pointsEach
   */
  function readBatches(pointsEach) {
    if (batches.value === "round") return pointsEach;
    if (batches.value === "fixed") return readNumber(size, 1, 100);
    if (batches.value !== "list") return batches.value;
    const words = sizes.value.match(/[^\s,]+/g) ?? [];
    if (words.every((word) => /^\d{1,3}$/.test(word))) return words.map(Number);
    throw new Error(`“Sizes” must be whole numbers, like 1 1 2 2, not “${sizes.value}”.`);
  }

  /**
   * Return the typed number of grid steps across the arena as a string of digits, or undefined if
   * the field is empty. Throw if it is invalid.
   */
  function readGrid() {
    const text = grid.value.trim();
    if (/^\d{0,19}$/.test(text)) return text ? String(BigInt(text)) : undefined;
    throw new Error(`“Grid” must be empty or a whole number up to 10¹⁸, not “${text}”.`);
  }

  /**
   * Return the typed least distance between points as a fraction's text, or undefined for the
   * default. Throw if it is invalid.
   */
  function readSpacing() {
    if (!hasVariant("spacing") || !spacing.value.trim()) return undefined;
    try {
      const [first, ...more] = parsePositions(spacing.value, 1);
      const at = first?.at;
      if (at && !more.length && at.sign >= 0 && at.compare(ONE) <= 0) return `${at}`;
    } catch (error) {
      if (!(error instanceof IllegalMove)) throw error;
    }
    throw new Error(`“Spacing” must be empty or from 0 to 1, like 1/15, not “${spacing.value}”.`);
  }

  /**
   * Return the rules in the fields, or throw an error that names an invalid field.
   * @returns {Rules}
   */
  function read() {
    const each = readNumber(n, 1, ARENAS[arena.value].maxN);
    return {
      arena: arena.value,
      n: each,
      batches: readBatches(each),
      free_opening:
        hasVariant("free_opening") && (opening.input.checked || batches.value === "round"),
      grid: readGrid(),
      touching: hasVariant("touching") && touching.input.checked,
      spacing: readSpacing(),
    };
  }

  /** Fill the fields with these rules. @param {Rules} rules */
  function write(rules) {
    const given = rules.batches;
    arena.value = rules.arena;
    n.value = `${rules.n}`;
    batches.value = typeof given === "string" ? given : Array.isArray(given) ? "list" : "fixed";
    if (typeof given !== "string")
      (Array.isArray(given) ? sizes : size).value = [given].flat().join(" ");
    grid.value = rules.grid === ARENAS[rules.arena].defaultGrid ? "" : `${rules.grid ?? ""}`;
    spacing.value = rules.spacing ?? "";
    opening.input.checked = Boolean(rules.free_opening);
    touching.input.checked = Boolean(rules.touching);
    refresh();
  }

  const element = h(
    "div.fields",
    { oninput: refresh },
    field("Arena", arena),
    field("Points each", n),
    field("Points in a turn", batches),
    sizeField,
    sizesField,
    field("Grid", grid, "Only multiples of 1/grid."),
    ...Object.values(variants),
  );
  refresh();
  return { element, read, write, refresh, arena: () => arena.value };
}

/**
 * Create the form fields for a game's rules and clock, and return them with a function to read
 * them.
 */
export function termsFields() {
  const rules = rulesFields();
  const minutes = numberInput("minutes", 5);
  const increment = numberInput("increment", 2);
  rules.element.children[1].after(
    field("Minutes each", minutes),
    field("Seconds added a move", increment),
  );

  /** @returns {Terms} */
  const read = () => ({
    rules: rules.read(),
    clock: {
      initial_ms: Math.round(readNumber(minutes, 0.01, 1440, { whole: false }) * 60_000),
      increment_ms: Math.round(readNumber(increment, 0, 3600, { whole: false }) * 1000),
    },
  });
  return { ...rules, read };
}
