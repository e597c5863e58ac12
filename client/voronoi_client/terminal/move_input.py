"""Parsing a typed line as the exact positions of a batch, in the notation of its arena."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from voronoi_protocol import Game
from voronoi_protocol.positions import P
from voronoi_protocol.typography import in_ascii

from . import curve_input, square_input

_SEPARATORS = str.maketrans(";[]()", "     ")


class Notation(NamedTuple):
    """How moves are typed in an arena. `parse` takes ASCII text, and does not check legality."""

    parse: Callable[[str, Game[Any]], list[Any]]
    prompt: str
    help: tuple[str, ...]
    has_keypoints: bool = False


_CURVES = Notation(curve_input.parse, curve_input.PROMPT, curve_input.HELP, has_keypoints=True)
NOTATIONS = {
    "circle": _CURVES,
    "line": _CURVES,
    "square": Notation(square_input.parse, square_input.PROMPT, square_input.HELP),
}


def parse_positions(line: str, game: Game[P]) -> list[P]:
    """Parse a typed line as positions, which need not be legal or make a whole batch."""
    text = " ".join(in_ascii(line).translate(_SEPARATORS).split())
    text = re.sub(r" ?(/|\.\.) ?| (%)", r"\1\2", text)  # 1 / 4, W1 .. B2 and 25 % are one word each
    return NOTATIONS[game.rules.arena].parse(text, game)


def parse_batch(line: str, game: Game[P]) -> list[P]:
    """Parse a typed line as a legal batch for the side to move, or raise `IllegalMove`."""
    return game.check(parse_positions(line, game))
