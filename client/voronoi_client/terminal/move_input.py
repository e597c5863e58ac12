"""From a typed line to the exact positions of a batch. An arena is one `Notation`."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from voronoi_protocol import Game
from voronoi_protocol.positions import P
from voronoi_protocol.typography import in_ascii

from . import curve_input, square_input

_SEPARATORS = str.maketrans(";[]()", "     ")


class Notation(NamedTuple):
    """`read` takes ASCII words, and leaves it to the game to rule on the positions."""

    read: Callable[[str, Game[Any]], list[Any]]
    prompt: str
    help: tuple[str, ...]
    has_keypoints: bool = False


_CURVES = Notation(curve_input.read, curve_input.PROMPT, curve_input.HELP, has_keypoints=True)
NOTATIONS = {
    "circle": _CURVES,
    "line": _CURVES,
    "square": Notation(square_input.read, square_input.PROMPT, square_input.HELP),
}


def read_positions(line: str, game: Game[P]) -> list[P]:
    """What a line names, which need not be a whole batch."""
    text = " ".join(in_ascii(line).translate(_SEPARATORS).split())
    text = re.sub(r" ?(/|\.\.) ?| (%)", r"\1\2", text)  # 1 / 4, W1 .. B2 and 25 % are one word each
    return NOTATIONS[game.rules.arena].read(text, game)


def read_batch(line: str, game: Game[P]) -> list[P]:
    """The batch that a line means for the side to move, or `IllegalMove` with the reason."""
    return game.check(read_positions(line, game))
