// Links to the analysis board. The game is in the part after the #, whose length has no limit.

import { ARENAS } from "../arenas/arenas.js";
import { formatPosition } from "../rules/position.js";

/**
 * Return the address that opens the analysis board on these rules and moves.
 * @param {{rules: Rules, moves: Position[][]}} game
 */
export function analysisLink({ rules, moves }) {
  const fields = {
    ...rules,
    batches: rules.batches !== "single" && rules.batches,
    grid: rules.grid !== ARENAS[rules.arena].defaultGrid && rules.grid,
    moves: moves.map((batch) => batch.map(formatPosition).join(";")).join("_"),
  };
  const given = Object.entries(fields).filter(([, value]) => value);
  return `/analysis#${given.map(([name, value]) => `${name}=${value}`).join("&")}`;
}

/**
 * Parse the # part of an analysis link into rules and batches of text, without validating them.
 * @param {string} hash
 */
export function readAnalysisLink(hash) {
  // Here a plus is the side of a touching point, and not an encoded space.
  const given = new URLSearchParams(hash.slice(1).replaceAll("+", "%2B"));
  /** @param {string} text */
  const number = (text) => (/^\d{1,9}$/.test(text) ? Number(text) : text);
  const sizes = (given.get("batches") ?? "single").split(",").map(number);
  const rules = {
    arena: given.get("arena") ?? "circle",
    n: number(given.get("n") ?? "5"),
    batches: sizes.length > 1 ? sizes : sizes[0],
    free_opening: given.has("free_opening"),
    grid: given.get("grid") ?? undefined,
    touching: given.has("touching"),
    spacing: given.get("spacing") ?? undefined,
  };
  const batches = (given.get("moves") ?? "").split("_").filter(Boolean);
  return { rules, batches: batches.map((batch) => batch.split(";")) };
}
