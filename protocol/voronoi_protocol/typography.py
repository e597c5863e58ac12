"""Converting the digits, signs and fractions of any script to ASCII."""

import re
import unicodedata

__all__ = ["in_ascii"]

_SUPER, _SUB = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_SIGNS = {
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63",
    "/": "\u2044\u2215",
    ".": "\u066b\u3002\ufe52\uff61",
    ",": "\u060c\u3001\ufe50\uff64",
    ";": "\u061b\ufe54",
    "%": "\u066a\ufe6a",
    "+": "\ufe62",
    "...": "\u2026",
    "": "\u061c\u200b\u200e\u200f\u2060\ufeff",  # invisible, and picked up by copying
}
_ASCII = {sign: meaning for meaning, signs in _SIGNS.items() for sign in signs}
_FULL_WIDTH_OFFSET = 0xFEE0  # from "!" to its full-width form
_NON_ASCII = re.compile(r"[^\x00-\x7f]")
_DIGIT = f"[0-9{_SUPER}{_SUB}]"
_SMALL_FRACTION = re.compile(
    rf"""(?<!{_DIGIT})
        (?: (?P<whole>[0-9]{{0,40}}) (?P<part>[¼-¾⅐-⅞↉]|[{_SUPER}]{{1,40}}/[{_SUB}]{{1,40}})
          | (?P<odd>[{_SUPER}]{{1,40}}/[0-9]{{1,40}} | [0-9]{{1,40}}/[{_SUB}]{{1,40}}
                   | ⅟(?:[0-9]{{1,40}}|[{_SUB}]{{1,40}})) )
        (?!{_DIGIT}) (?P<percent>[ ]?%)?""",
    re.VERBOSE,
)


def in_ascii(text: str) -> str:
    """Rewrite the numbers in a text in ASCII: `½` as `1/2`, `１½` as `3/2`, `33⅓%` as `100/300`.

    Unicode's own normalisation would make `11/2` of `1½`, and `22` of `2²`. Here, anything
    ambiguous is left unchanged, so that `parse_position` refuses it.
    """
    if text.isascii():
        return text
    return _SMALL_FRACTION.sub(_ascii_fraction, _NON_ASCII.sub(_ascii_character, text))


def _ascii_character(match: re.Match[str]) -> str:
    """Return the ASCII form of a matched digit, sign or space, or else the character itself."""
    character = match[0]
    if character.isdecimal():
        return str(int(character))
    if "\uff01" <= character <= "\uff5e":
        return chr(ord(character) - _FULL_WIDTH_OFFSET)
    return " " if unicodedata.category(character) == "Zs" else _ASCII.get(character, character)


def _ascii_fraction(match: re.Match[str]) -> str:
    """Return a matched fraction such as `1½` or `⁵/₁₂` as ASCII `p/q`."""
    part = unicodedata.normalize("NFKC", match["part"] or match["odd"])
    top, bottom = map(int, re.split("[/\u2044]", part))
    return f"{int(match['whole'] or 0) * bottom + top}/{bottom * (100 if match['percent'] else 1)}"
