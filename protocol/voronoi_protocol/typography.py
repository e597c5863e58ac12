"""Numbers as keyboards, phones and documents of any script write them, respelt in ASCII."""

import re
import unicodedata

__all__ = ["in_ascii"]

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_SIGNS = {
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63",
    "/": "\u2044\u2215",
    ".": "\u066b\u3002\ufe52\uff61",
    ",": "\u060c\u3001\ufe50\uff64",
    ";": "\u061b\ufe54",
    "%": "\u066a\ufe6a",
    "+": "\ufe62",
    "...": "\u2026",
    "": "\u061c\u200b\u200e\u200f\u2060\ufeff",  # unseen, and picked up by copying
}
_ASCII = {sign: meaning for meaning, signs in _SIGNS.items() for sign in signs}
_FULL_WIDTH = 0xFEE0  # from "!" to its full-width form
_OTHER = re.compile(r"[^\x00-\x7f]")
_DIGIT = f"[0-9{_RAISED}{_LOWERED}]"
_SMALL_FRACTION = re.compile(
    rf"""(?<!{_DIGIT})
        (?: (?P<whole>[0-9]{{0,40}}) (?P<part>[¼-¾⅐-⅞↉]|[{_RAISED}]{{1,40}}/[{_LOWERED}]{{1,40}})
          | (?P<odd>[{_RAISED}]{{1,40}}/[0-9]{{1,40}} | [0-9]{{1,40}}/[{_LOWERED}]{{1,40}}
                   | ⅟(?:[0-9]{{1,40}}|[{_LOWERED}]{{1,40}})) )
        (?!{_DIGIT}) (?P<percent>[ ]?%)?""",
    re.VERBOSE,
)


def in_ascii(text: str) -> str:
    """`½` is `1/2`, `１½` is `3/2` and `33⅓%` is `100/300`.

    Unicode's own normalisation would make `11/2` of `1½`, and `22` of `2²`. Here, what has no
    sure meaning stays as it is, for the reader of positions to refuse.
    """
    if text.isascii():
        return text
    return _SMALL_FRACTION.sub(_fraction, _OTHER.sub(_letter, text))


def _letter(match: re.Match[str]) -> str:
    letter = match[0]
    if letter.isdecimal():
        return str(int(letter))
    if "\uff01" <= letter <= "\uff5e":
        return chr(ord(letter) - _FULL_WIDTH)
    return " " if unicodedata.category(letter) == "Zs" else _ASCII.get(letter, letter)


def _fraction(match: re.Match[str]) -> str:
    part = unicodedata.normalize("NFKC", match["part"] or match["odd"])
    top, bottom = map(int, re.split("[/\u2044]", part))
    return f"{int(match['whole'] or 0) * bottom + top}/{bottom * (100 if match['percent'] else 1)}"
