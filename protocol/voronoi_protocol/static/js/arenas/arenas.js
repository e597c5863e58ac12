// The arenas by name. Only this folder and the position parsers know an arena's geometry.

import { CIRCLE, LINE } from "./curves/curves.js";
import { SQUARE } from "./square/square.js";

/** @type {Record<string, Arena<any, any>>} */
export const ARENAS = { circle: CIRCLE, line: LINE, square: SQUARE };
