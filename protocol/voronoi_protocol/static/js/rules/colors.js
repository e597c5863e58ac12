// The two sides.

export const COLORS = /** @type {const} */ (["white", "black"]);
export const SIDE_NAMES = { white: "White", black: "Black" };

/** Return the other colour. @param {Color} color @returns {Color} */
export function opponent(color) {
  return color === "white" ? "black" : "white";
}
