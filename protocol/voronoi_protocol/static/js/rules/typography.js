// Converts numbers to ASCII, however a keyboard, a phone or a document in any script wrote them.

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const LOWERED = "₀₁₂₃₄₅₆₇₈₉";
const LOOKALIKES = Object.entries({
  "-": "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63",
  "/": "\u2044\u2215",
  ".": "\u066b\u3002\ufe52\uff61",
  ",": "\u060c\u3001\ufe50\uff64",
  ";": "\u061b\ufe54",
  "%": "\u066a\ufe6a",
  "+": "\ufe62",
  "...": "\u2026",
  "": "\u061c\u200b\u200e\u200f\u2060\ufeff", // invisible, and picked up by copying
});
const FULL_WIDTH = 0xfee0; // from "!" to its full-width form
const ANY_DIGIT = `[0-9${RAISED}${LOWERED}]`;
const [LEVEL, UP, DOWN] = ["0-9", RAISED, LOWERED].map((digits) => `[${digits}]{1,40}`);
const SMALL_FRACTION = new RegExp(
  `(?<!${ANY_DIGIT})(?:([0-9]{0,40})([¼-¾⅐-⅞↉]|${UP}/${DOWN})` +
    `|(${UP}/${LEVEL}|${LEVEL}/${DOWN}|⅟(?:${LEVEL}|${DOWN})))(?!${ANY_DIGIT})( ?%)?`,
  "gu",
);

/**
 * Return text with its digits, signs and fractions in ASCII: `½` is `1/2`, `1½` is `3/2` and `33⅓%`
 * is `100/300`. Anything ambiguous, like `2²`, is left for the parser to refuse.
 * @param {string} text
 */
export function inAscii(text) {
  return text
    .replace(/\P{ASCII}/gu, asciiLetter)
    .replace(SMALL_FRACTION, (_, whole, part, odd, percent) => {
      const [numerator, denominator] = String(part ?? odd)
        .normalize("NFKC")
        .split(/[/\u2044]/)
        .map(BigInt);
      return `${BigInt(whole ?? 0) * denominator + numerator}/${denominator * (percent ? 100n : 1n)}`;
    });
}

/**
 * Return the ASCII equivalent of a character, or the character itself if it has none.
 * @param {string} letter
 */
function asciiLetter(letter) {
  const code = letter.codePointAt(0) ?? 0;
  if (/\p{Nd}/u.test(letter)) {
    let zero = code; // Unicode keeps decimal digits in runs of ten, from 0 to 9
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
    return String((code - zero) % 10);
  }
  if (code >= 0xff01 && code <= 0xff5e) return String.fromCodePoint(code - FULL_WIDTH);
  if (/\p{Zs}/u.test(letter)) return " ";
  return LOOKALIKES.find(([, signs]) => signs.includes(letter))?.[0] ?? letter;
}
