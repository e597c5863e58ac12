"""Advice for the author of a bot that forfeited, from its fault and the board that it failed on."""

import errno
import json
import math
import re
from fractions import Fraction
from itertools import pairwise
from typing import Any

from voronoi_protocol import Record, format_position, parse_point
from voronoi_protocol.arenas import CURVE_ARENAS

from .played import Fault, PlayedGame

_CLOSER_THAN_FLOATS = Fraction(1, 10**15)

_SIZE = "Return as many points as one of the numbers in batch_sizes."
_EMPTY = "Choose points that are not on the board and differ from each other. On the circle 1 is 0."
_FLOATS = (
    "Points can be too close for a float to tell apart, or to fit between. Compute with the exact "
    "positions, or try game.is_legal(points) and fall back on another move."
)
_ADVICE = {
    "empty_batch": _SIZE,
    "wrong_size": _SIZE,
    "opening_restricted": _SIZE,
    "occupied": _EMPTY,
    "repeated": _EMPTY,
    "unreadable": 'Return a list of positions, each a number or text such as "1/3".',
    "outside_arena": "Keep positions between 0 and 1. On the circle, take them modulo 1.",
    "off_grid": "When the rules have a grid, play whole multiples of 1/grid.",
    "too_fine": "Use smaller denominators, or decimals of up to 18 places.",
    "bad_touch": "Add + or - only under touching rules, and only to an opponent's plain point.",
    "timeout": "Answer within time_left. A program must end its line and flush standard output.",
    "rubbish": "Print one JSON line for each request, and all else to standard error.",
    "flood": "Print less.",
    "crash": "Mend the error shown. A program must keep reading lines until its input ends.",
    "missing": "Mend the bot's name or command.",
}
_RAISED = {
    "ModuleNotFoundError": "Put that module beside the bot, or have the organiser install it.",
    "EOFError": 'Nobody types for a bot: put input() under if __name__ == "__main__".',
    f"OSError: [Errno {errno.EROFS}]": "In the sandbox, files can be written only in /tmp.",
    "": "Mend the error shown.",
}
_BATCH_OF_POINTS = (
    'Return a list of points, each [x, y] or text such as "1/4,1/2". A bot for the circle or the '
    "line cannot play the square."
)
_ON_SQUARE = _ADVICE | {
    "occupied": "Choose points that are not on the board. They are rounded to the grid first, and "
    "the centre is its own mirror image.",
    "repeated": "Choose points that still differ once they are rounded to the grid.",
    "unreadable": _BATCH_OF_POINTS,
    "outside_arena": "Keep x and y between 0 and 1, even beside a point on an edge. Divide steps "
    "of the grid by rules.grid.",
    "too_close": "Keep the spacing from every point, your own too. Try game.is_legal(points), and "
    "have another move ready for a crowded board.",
}
_ROUNDING = (
    "A point is rounded to the grid before it is measured, which can take it inside the spacing. "
    "Stay 1/grid further off, or test the rounded point: game.is_legal(points) does, and a program "
    "has spacing.squared_steps."
)
_WITHIN_BATCH = "The points of one batch must keep the spacing from each other too."
_DEGENERATE = (
    "Points may be few, in a row, on one circle or on an edge, where floating-point geometry fails."
)
_COORDINATE = r"[0-9]{1,7}(?:/[1-9][0-9]{0,6}|\.[0-9]{1,20})?"
_POINT = re.compile(rf"\b{_COORDINATE},{_COORDINATE}\b")


def advice(fault: Fault, game: PlayedGame | None = None) -> str:
    """Tell a bot's author how to fix a fault. The `game`, if given, makes the advice specific."""
    if game is None:
        return _look_up(fault, _ADVICE)
    record = Record.from_dict(json.loads(game.line))
    advise = _advice_on_curve if record.rules.arena in CURVE_ARENAS else _advice_on_square
    return advise(fault, record)


def _look_up(fault: Fault, table: dict[str, str]) -> str:
    """Return the stock advice for the exception, fault code or illegal move in a fault."""
    illegal = (words for code, words in table.items() if f"[{code}]" in fault.message)
    raised = (w for e, w in _RAISED.items() if fault.message.startswith(f"The bot raised {e}"))
    return next(raised, None) or table.get(fault.code) or next(illegal, "Play a legal move.")


def _advice_on_curve(fault: Fault, record: Record[Any]) -> str:
    """Return advice for a fault on the circle or the line, where floats are a common cause."""
    words = _look_up(fault, _ADVICE)
    points = sorted(point for batch in record.moves for point in batch)
    close_pairs = (pair for pair in pairwise(points) if 0 < pair[1] - pair[0] < _CLOSER_THAN_FLOATS)
    crowded = {format_position(point) for pair in close_pairs for point in pair}
    if words == _EMPTY and crowded & set(fault.message.split()):
        return _FLOATS
    if crowded and "ZeroDivisionError" in fault.message:
        return f"{_FLOATS} A gap in floats can be 0."
    return words


def _advice_on_square(fault: Fault, record: Record[Any]) -> str:
    """Return advice for a fault on the square, where rounding and spacing are common causes."""
    words, rules = _look_up(fault, _ON_SQUARE), record.rules
    if "[too_close]" in fault.message:
        named = [parse_point(text) for text in _POINT.findall(fault.message)]
        drift = math.sqrt(0.5) / (rules.grid or 1)  # the most that rounding moves a point
        if len(named) == 2 and math.dist(*named) + drift >= rules.spacing:
            return _ROUNDING
        if "same batch" in fault.message:
            return _WITHIN_BATCH
    if re.search("ZeroDivisionError|QhullError|LinAlgError|GEOSException", fault.message):
        return f"{words} {_DEGENERATE}"
    return words
