"""What a bot's author sees of the square: cells, and quick estimates for one more point."""

from typing import NamedTuple

from voronoi_protocol import WHITE, Color, Game, IllegalMove, Point, opponent
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.square import Square
from voronoi_protocol.errors import quoted
from voronoi_protocol.numerals import brief
from voronoi_protocol.positions import PointLike, unwrapped

from ..errors import CannotAnalyse
from .batches import best_places
from .legal_places import Room
from .peaks import DEFAULT_EFFORT, best_peaks
from .tiling import Tile, Tiling, place_of, taken


class Cell(NamedTuple):
    """What is nearest to `point`: a convex polygon, with its `corners` anticlockwise."""

    point: Point
    color: Color
    corners: list[tuple[float, float]]
    area: float


class Candidate(NamedTuple):
    """A legal point, and about how much it adds to its side's share."""

    point: Point
    gain: float


class Diagram:
    """A game on the square in floats, for `color`, which is by default the side to move.

    A point is anything that `Game.play` reads, and is rounded to the grid likewise. The diagram is
    a copy: it does not follow the game, and `place` does not change the game.
    """

    def __init__(self, game: Game[Point], color: Color | None = None) -> None:
        if not isinstance(ARENAS[game.rules.arena], Square):
            raise CannotAnalyse(f"A diagram is of the square, not the {game.rules.arena}.")
        self.color: Color = color or game.turn or WHITE
        self._rules, self._room, self._tiling = game.rules, Room(game.rules), Tiling.of_game(game)

    @property
    def cells(self) -> list[Cell]:
        """Every point's cell, in the order played."""
        return [self._cell(tile) for tile in self._tiling.tiles]

    def share(self, color: Color | None = None) -> float:
        return self._tiling.share(color or self.color)

    def is_legal(self, point: PointLike) -> bool:
        """Whether the rules leave room for it. This is exact."""
        try:
            return self._room.is_free(self._read(point), self._tiling.sites)
        except IllegalMove:
            return False

    def gain(self, point: PointLike) -> float:
        """What it would add to the share. It may be too close to play: see `is_legal`."""
        place, tiling = self._read(point), self._tiling
        return taken(tiling.of[opponent(self.color)], place)[0] if tiling.tiles else 1.0

    def cell(self, point: PointLike) -> Cell:
        """The cell that a legal point would have, including what it takes from its own side."""
        return self._cell(self._after(point, self.color).tiles[-1])

    def place(self, point: PointLike, color: Color | None = None) -> None:
        """Add a legal point, out of turn if need be: for choosing the rest of a batch."""
        self._tiling = self._after(point, color or self.color)

    def best_points(self, effort: int = DEFAULT_EFFORT) -> list[Candidate]:
        """From one to `effort` different good points, best first, and always the same ones.

        The work is one estimate for each corner of the opponent's cells, twice over, and about a
        dozen more for each unit of `effort`. It is a search, so a better point may exist.
        """
        peaks = best_peaks(self._roomy(1), self._room, self.color, _count("effort", effort))
        return [Candidate(self._room.point(place), gain) for gain, place in peaks]

    def best_point(self, effort: int = DEFAULT_EFFORT) -> Point:
        return self.best_points(effort)[0].point

    def best_batch(self, size: int, effort: int = DEFAULT_EFFORT) -> list[Point]:
        """So many points that together take the most found, as Black's last batch should."""
        size, effort = _count("size", size), _count("effort", effort)
        places = best_places(self._roomy(size), self._room, self.color, size, effort)
        return [self._room.point(place) for place in places]

    def _roomy(self, size: int) -> Tiling:
        if len(self._tiling.tiles) + size > 2 * self._rules.n:
            raise CannotAnalyse(
                f"The board holds {2 * self._rules.n} points: {size} more is too many."
            )
        return self._tiling

    def _read(self, point: PointLike) -> complex:
        if type(point) is tuple and len(point) == 2:  # the usual case, without any fractions
            x, y = point
            if type(x) is float and type(y) is float and 0 <= x <= 1 and 0 <= y <= 1:
                steps = x * self._room.grid, y * self._room.grid
                if all(abs(step % 1 - 0.5) > 1e-5 for step in steps):  # the rules break a tie
                    return self._room.rounded(complex(x, y))
        return place_of(ARENAS[self._rules.arena].read(point, self._rules))

    def _after(self, point: PointLike, color: Color) -> Tiling:
        place = self._read(point)
        if not self._room.is_free(place, self._tiling.sites):
            code = "occupied" if place in self._tiling.sites else "too_close"
            raise IllegalMove(code, f"{brief(self._room.point(place))} is too close to a point.")
        return self._tiling.after(place, color)

    def _cell(self, tile: Tile) -> Cell:
        corners = [(tile.site.real + x, tile.site.imag + y) for x, y in tile.outline]
        return Cell(self._room.point(tile.site), tile.color, corners, tile.area)


def _count(name: str, value: object) -> int:
    count = unwrapped(value)
    if type(count) is not int or count < 1:
        raise CannotAnalyse(f"{name} is a whole number from 1, not {quoted(value)}.")
    return count
