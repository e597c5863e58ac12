"""The Voronoi game: rules, exact positions, scores and records, with no I/O.

    >>> game = Game(Rules("line", 1))
    >>> game.play("1/4")
    [Fraction(1, 4)]
    >>> game.play(0.5)
    [Fraction(1, 2)]
    >>> describe_result(Record.of(game))
    'Black wins by 1/4 (0.25).'

The wire protocol is in `voronoi_protocol.messages` and `voronoi_protocol.codecs`. Pairings,
standings and ratings are in `voronoi_protocol.contests`.
"""

from .colors import BLACK, WHITE, Color, opponent
from .errors import (
    BadMessage,
    BadRecord,
    IllegalMove,
    InvalidRules,
    Refused,
    UnreadablePosition,
    VoronoiError,
)
from .game import Batch, Game
from .numerals import approximate
from .points import parse_point
from .positions import (
    Beside,
    Point,
    Position,
    PositionLike,
    format_position,
    parse_position,
    side_of,
)
from .recordfiles import parse_records
from .records import Record, describe_result
from .rules import GROWTH_LIMIT, Rules

__all__ = [
    "BLACK",
    "GROWTH_LIMIT",
    "WHITE",
    "BadMessage",
    "BadRecord",
    "Batch",
    "Beside",
    "Color",
    "Game",
    "IllegalMove",
    "InvalidRules",
    "Point",
    "Position",
    "PositionLike",
    "Record",
    "Refused",
    "Rules",
    "UnreadablePosition",
    "VoronoiError",
    "approximate",
    "describe_result",
    "format_position",
    "opponent",
    "parse_point",
    "parse_position",
    "parse_records",
    "side_of",
]
