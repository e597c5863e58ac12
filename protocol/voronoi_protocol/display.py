"""Stopping a user's text from disturbing the text around it, on a left-to-right line."""

import re
import unicodedata

LEFT_TO_RIGHT_MARK = "\u200e"
MAX_COMBINING_MARKS = 4
"""The most combining marks that one letter may have, by section 5.4 of Unicode's UTS #39."""

# The blocks that Unicode keeps for right-to-left scripts.
_RTL_BLOCKS = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
_RTL_WORD = f"[{_RTL_BLOCKS}][{_RTL_BLOCKS}0-9\u0300-\u036f\u200c\u200d]*"
# One space or sign continues a phrase. Two spaces (between columns) or a comma (in a list) end it.
_RTL_PHRASE = re.compile(f"{_RTL_WORD}(?:(?:[ ._'\"-]|[.:] | [0-9]+ ){_RTL_WORD})*")


def isolated(text: str) -> str:
    """Return text that cannot reorder a score or clock beside it, or spill into other lines.

    Stacked combining marks are cut, and each right-to-left phrase gets a left-to-right mark at both
    ends, which more terminals honour than they do isolates. Applying it twice changes nothing.
    """
    if text.isascii():
        return text
    text = without_stacked_marks(text.replace(LEFT_TO_RIGHT_MARK, ""))
    return _RTL_PHRASE.sub(rf"{LEFT_TO_RIGHT_MARK}\g<0>{LEFT_TO_RIGHT_MARK}", text)


def without_stacked_marks(text: str) -> str:
    """Return text with each letter's combining marks cut down to `MAX_COMBINING_MARKS`."""
    kept, marks = [], 0
    for character in text:
        kind = unicodedata.category(character)
        if kind != "Cf":  # a joiner between marks does not start them on a new letter
            marks = marks + 1 if kind in ("Mn", "Me") else 0
        if marks <= MAX_COMBINING_MARKS:
            kept.append(character)
    return "".join(kept)
