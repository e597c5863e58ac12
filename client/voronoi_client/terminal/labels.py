"""Labels such as `W2` and `B1`, by which people name the points on the board."""

import re

from voronoi_protocol import BLACK, WHITE, Color, Game, UnreadablePosition
from voronoi_protocol.positions import P

LABEL = "[wWbB][0-9]{1,9}"


def is_label(word: str) -> bool:
    """Return whether a word has the form of a point's label, such as `W2`."""
    return bool(re.fullmatch(LABEL, word))


def position_of_label(label: str, game: Game[P]) -> P:
    """Return where a point like `W2`, White's second, lies, or raise `UnreadablePosition`."""
    color: Color = WHITE if label[0] in "wW" else BLACK
    points, number = game.white if color == WHITE else game.black, int(label[1:])
    if not 1 <= number <= len(points):
        raise UnreadablePosition(
            "unreadable", f"There is no {label.upper()}: {color.title()} has placed {len(points)}."
        )
    return points[number - 1]
