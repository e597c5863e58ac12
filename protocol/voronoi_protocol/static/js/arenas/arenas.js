// Nothing outside this folder and the position parsers knows the shape of an arena.

import { CIRCLE, LINE } from "./curves/curves.js";
import { SQUARE } from "./square/square.js";

/** @type {Record<string, Arena<any, any>>} */
export const ARENAS = { circle: CIRCLE, line: LINE, square: SQUARE };
