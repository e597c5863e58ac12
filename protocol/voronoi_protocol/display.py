"""Keeping somebody's text in its place, on a line that reads from left to right."""

import re
import unicodedata

LEFT_TO_RIGHT_MARK = "\u200e"
MOST_MARKS = 4
"""Combining marks on one letter, by section 5.4 of Unicode's UTS #39."""

# The blocks that Unicode keeps for right-to-left scripts.
_RIGHT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
_WORD = f"[{_RIGHT}][{_RIGHT}0-9\u0300-\u036f\u200c\u200d]*"
# Words join by one space or sign. Two spaces part columns, and a comma the names of a list.
_PHRASE = re.compile(f"{_WORD}(?:(?:[ ._'\"-]|[.:] | [0-9]+ ){_WORD})*")


def in_place(text: str) -> str:
    """Text that cannot carry a score or a clock beside it along, nor reach into other lines.

    Each right-to-left phrase gets a left-to-right mark at both ends, which more terminals honour
    than they do isolates. Doing it twice changes nothing.
    """
    if text.isascii():
        return text
    text = without_stacked_marks(text.replace(LEFT_TO_RIGHT_MARK, ""))
    return _PHRASE.sub(rf"{LEFT_TO_RIGHT_MARK}\g<0>{LEFT_TO_RIGHT_MARK}", text)


def without_stacked_marks(text: str) -> str:
    kept, marks = [], 0
    for character in text:
        kind = unicodedata.category(character)
        if kind != "Cf":  # a joiner between marks does not start them on a new letter
            marks = marks + 1 if kind in ("Mn", "Me") else 0
        if marks <= MOST_MARKS:
            kept.append(character)
    return "".join(kept)
