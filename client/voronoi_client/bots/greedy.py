"""The `greedy` bot, which the others fall back on where their plan has no move."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any

from voronoi_protocol import BLACK, Color, Game, Point, opponent

from ..analysis.curves.board import Board
from ..analysis.curves.gains import largest_gains
from ..analysis.square.peaks import best_peaks
from ..analysis.square.tiling import Tiling
from .built_in import BuiltInBot, random_offset


class GreedyBot(BuiltInBot):
    """A bot that takes as much as one point can, without considering the reply."""

    def next_point(self, board: Board, color: Color) -> Fraction:
        return greedy_point(board, color, self.rng)

    def square_batch(
        self, game: Game[Point], color: Color, is_late: Callable[[], bool]
    ) -> list[Point]:
        """Return a batch on the square, placing each point where it gains the most area.

        A subclass's free `preferred_places` come first, except for the bot's last point of the
        game. Once `is_late()`, random places stand in for the search.
        """
        tiling, size = Tiling.of_game(game), self.batch_size(game)
        legal, total = tiling.legal, len(tiling.sites) + size
        preferred = self.preferred_places(tiling, color)

        def first_preferred(sites: Sequence[complex]) -> complex | None:
            """Return the bot's first preferred position at a legal distance from all `sites`."""
            return next((place for place in preferred if legal.is_free(place, sites)), None)

        while len(tiling.sites) < total and not is_late():
            place = first_preferred(tiling.sites)
            if not tiling.tiles_of[opponent(color)]:  # all points gain alike
                place = legal.random_place(tiling.sites, self.rng)
            elif place is None or len(tiling.tiles_of[color]) == game.rules.n - 1:
                _, place = best_peaks(tiling, color)[0]
            tiling = tiling.after(place, color)
        sites = list(tiling.sites)
        while len(sites) < total:
            place = first_preferred(sites)
            sites.append(legal.random_place(sites, self.rng) if place is None else place)
        return [legal.exact_point(place) for place in sites[-size:]]

    def preferred_places(self, tiling: Tiling, color: Color) -> list[complex]:
        """Return positions on the square to try before the one that gains most area: here, none."""
        return []

    def batch_size(self, game: Game[Any]) -> int:
        """Return the smallest legal size, since a point held back is placed knowing more."""
        return game.batch_sizes[0]


def greedy_point(board: Board, color: Color, rng: Random) -> Fraction:
    """Return the position on the circle or the line where one point gains `color` most length.

    Ties are broken at random.
    """
    options = [(board.playable_offsets(), 0)]
    if board.marks:
        (arena, row), mover = board.packed(), int(color == BLACK)
        gaps = arena.gaps_border_last(row, mover)
        _, places = largest_gains(arena, gaps, mover, board.step, may_touch=True)
        options = [(offsets, side) for _, offsets, side in places]
    offsets, side = rng.choice(options)
    return board.position(random_offset(offsets, rng), side)
