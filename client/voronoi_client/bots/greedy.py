"""The `greedy` bot, which the others fall back on where their plan has no move."""

from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any

from voronoi_protocol import Color, Game, Point, opponent

from ..analysis.curves.board import Board
from ..analysis.curves.gains import best_gains
from ..analysis.square.legal_places import Room
from ..analysis.square.peaks import best_peaks
from ..analysis.square.tiling import Tiling
from .player import Player, any_of


class Greedy(Player):
    """Takes as much as one point can, with no thought for the reply."""

    def point(self, board: Board, color: Color) -> Fraction:
        return greedy_point(board, color, self.rng)

    def on_square(
        self, game: Game[Point], color: Color, is_late: Callable[[], bool]
    ) -> list[Point]:
        tiling, room, size = Tiling.of_game(game), Room(game.rules), self.batch_size(game)
        total = len(tiling.sites) + size
        while len(tiling.sites) < total and not is_late():
            tiling = tiling.after(greedy_place(tiling, room, color, self.rng), color)
        sites = list(tiling.sites)
        while len(sites) < total:
            sites.append(room.anywhere(sites, self.rng))
        return [room.point(place) for place in sites[-size:]]

    def batch_size(self, game: Game[Any]) -> int:
        return game.batch_sizes[0]  # a point held back is placed knowing more


def greedy_point(board: Board, color: Color, rng: Random) -> Fraction:
    gain = rng.choice(best_gains(board, color))
    return board.position(any_of(gain.offsets, rng), gain.side)


def greedy_place(tiling: Tiling, room: Room, color: Color, rng: Random) -> complex:
    if not tiling.of[opponent(color)]:  # all points gain alike
        return room.anywhere(tiling.sites, rng)
    return best_peaks(tiling, room, color)[0][1]
