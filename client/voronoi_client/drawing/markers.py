"""The points on a board, with the labels that people type."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic

from voronoi_protocol import BLACK, WHITE, Color, Game
from voronoi_protocol.colors import color_of_ply
from voronoi_protocol.positions import P

from .styles import Span

SYMBOLS: dict[Color, str] = {WHITE: "○", BLACK: "●"}
TERRITORY: dict[Color | None, str] = {WHITE: "░", BLACK: "▓", None: "·"}
FORBIDDEN = "×"


@dataclass(frozen=True)
class Marker(Generic[P]):
    """A point as it is drawn. `label` is like `W2`, and `latest` is true in the last batch."""

    position: P
    color: Color
    label: str
    latest: bool

    @property
    def style(self) -> str:
        """The style of the label: its colour, in reverse video for the last batch."""
        return f"{self.color} reverse" if self.latest else self.color


CurveMarker = Marker[Fraction]


def markers_of(game: Game[P], pending: Sequence[P] = ()) -> list[Marker[P]]:
    """Return each point's position, colour and label (like `W2`) for drawing, in playing order.

    `pending`, the part of the next batch that has been typed, comes last.
    """
    moves = [*game.moves, pending] if pending else game.moves
    markers, counts = [], {WHITE: 0, BLACK: 0}
    for ply, batch in enumerate(moves):
        color = color_of_ply(ply)
        for point in batch:
            counts[color] += 1
            label = f"{color[0].upper()}{counts[color]}"
            markers.append(Marker(point, color, label, ply == len(moves) - 1))
    return markers


def markers_along(game: Game, pending: Sequence[Fraction] = ()) -> list[CurveMarker]:
    """Return each point's position, colour and label for drawing, sorted by position.

    `pending`, the part of the next batch that has been typed, is included.
    """
    return sorted(markers_of(game, pending), key=lambda marker: marker.position)


def symbol_of(group: Sequence[Marker[Any]]) -> Span:
    """Return the symbol for points drawn on one character: a stone, or a diamond for several."""
    return (group[0].color, SYMBOLS[group[0].color]) if len(group) == 1 else ("bold", "◆")
