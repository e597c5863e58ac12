"""What a bot's author sees of the square: cells, and quick estimates for one more point."""

from typing import NamedTuple

from voronoi_protocol import WHITE, Color, Game, IllegalMove, Point, opponent
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.square import Square
from voronoi_protocol.errors import quoted
from voronoi_protocol.numerals import brief
from voronoi_protocol.positions import PointLike, unwrap_scalar

from ..errors import CannotAnalyse
from .batches import best_batch
from .peaks import DEFAULT_EFFORT, best_peaks
from .tiling import Tile, Tiling, area_taken, place_of


class Cell(NamedTuple):
    """The part of the square nearest to `point`: a convex polygon, its `corners` anticlockwise."""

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
        self._rules, self._tiling = game.rules, Tiling.of_game(game)
        self._legal = self._tiling.legal

    @property
    def cells(self) -> list[Cell]:
        """Every point's cell, in the order played."""
        return [self._cell(tile) for tile in self._tiling.tiles]

    def share(self, color: Color | None = None) -> float:
        """Return a side's share of the square now: by default, the diagram's own side."""
        return self._tiling.share(color or self.color)

    def is_legal(self, point: PointLike) -> bool:
        """Return whether the grid and the spacing leave room for a point. This is exact."""
        try:
            return self._legal.is_free(self._parse(point), self._tiling.sites)
        except IllegalMove:
            return False

    def gain(self, point: PointLike) -> float:
        """Return about how much a point would add to the side's share, even if it is not legal."""
        place, tiling = self._parse(point), self._tiling
        return area_taken(tiling.tiles_of[opponent(self.color)], place)[0] if tiling.tiles else 1.0

    def cell(self, point: PointLike) -> Cell:
        """Return the Voronoi cell that a new, legal point would have, without placing it.

        Unlike `gain`, its area includes what it takes from its own side's cells.
        """
        return self._cell(self._tiling_after(point, self.color).tiles[-1])

    def place(self, point: PointLike, color: Color | None = None) -> None:
        """Add a legal point to the diagram, whoever is to move, as when building up a batch."""
        self._tiling = self._tiling_after(point, color or self.color)

    def best_points(self, effort: int = DEFAULT_EFFORT) -> list[Candidate]:
        """Return one to `effort` different good points, best first, and always the same ones.

        The work is one estimate for each corner of the opponent's cells, twice over, and about a
        dozen more for each unit of `effort`. It is a search, so a better point may exist.
        """
        self._require_room(1)
        peaks = best_peaks(self._tiling, self.color, _validated_count("effort", effort))
        return [Candidate(self._legal.exact_point(place), gain) for gain, place in peaks]

    def best_point(self, effort: int = DEFAULT_EFFORT) -> Point:
        """Return the point that takes the most area, as far as a local search can find."""
        return self.best_points(effort)[0].point

    def best_batch(self, size: int, effort: int = DEFAULT_EFFORT) -> list[Point]:
        """Return `size` points that together take the most area found, ignoring any reply."""
        size, effort = _validated_count("size", size), _validated_count("effort", effort)
        self._require_room(size)
        places = best_batch(self._tiling, self.color, size, effort)
        return [self._legal.exact_point(place) for place in places]

    def _require_room(self, size: int) -> None:
        """Raise `CannotAnalyse` if `size` more points would be more than a whole game has."""
        if len(self._tiling.tiles) + size > 2 * self._rules.n:
            raise CannotAnalyse(
                f"The board holds {2 * self._rules.n} points: {size} more is too many."
            )

    def _parse(self, point: PointLike) -> complex:
        """Convert anything that `Game.play` reads as a point into a float position on the grid."""
        if type(point) is tuple and len(point) == 2:  # a fast path for the usual case
            x, y = point
            if type(x) is float and type(y) is float and 0 <= x <= 1 and 0 <= y <= 1:
                steps = x * self._legal.grid, y * self._legal.grid
                if all(abs(step % 1 - 0.5) > 1e-5 for step in steps):  # else the rules round it
                    return self._legal.rounded(complex(x, y))
        return place_of(ARENAS[self._rules.arena].read(point, self._rules))

    def _tiling_after(self, point: PointLike, color: Color) -> Tiling:
        """Return the tiling with a point added. Raise `IllegalMove` if the point is not legal."""
        place = self._parse(point)
        if not self._legal.is_free(place, self._tiling.sites):
            code = "occupied" if place in self._tiling.sites else "too_close"
            raise IllegalMove(
                code, f"{brief(self._legal.exact_point(place))} is too close to a point."
            )
        return self._tiling.after(place, color)

    def _cell(self, tile: Tile) -> Cell:
        """Convert an internal `Tile` into a public `Cell`."""
        corners = [(tile.site.real + x, tile.site.imag + y) for x, y in tile.outline]
        return Cell(self._legal.exact_point(tile.site), tile.color, corners, tile.area)


def _validated_count(name: str, value: object) -> int:
    """Return the argument called `name` as a whole number from 1, or raise `CannotAnalyse`."""
    count = unwrap_scalar(value)
    if type(count) is not int or count < 1:
        raise CannotAnalyse(f"{name} is a whole number from 1, not {quoted(value)}.")
    return count
