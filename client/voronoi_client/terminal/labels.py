"""The points that `W2` and `B1` stand for."""

import re

from voronoi_protocol import BLACK, WHITE, Color, Game, UnreadablePosition
from voronoi_protocol.positions import P

LABEL = "[wWbB][0-9]{1,9}"


def is_label(word: str) -> bool:
    return bool(re.fullmatch(LABEL, word))


def labelled(label: str, game: Game[P]) -> P:
    color: Color = WHITE if label[0] in "wW" else BLACK
    points, number = game.white if color == WHITE else game.black, int(label[1:])
    if not 1 <= number <= len(points):
        raise UnreadablePosition(
            "unreadable", f"There is no {label.upper()}: {color.title()} has placed {len(points)}."
        )
    return points[number - 1]
