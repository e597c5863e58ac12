"""The `antipode` bot: the paper's first idea, which ties on the circle but cannot win."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, Color, Game, Point, opponent

from ..analysis.curves.board import Board
from ..analysis.square.legal_places import Room
from ..analysis.square.tiling import Tiling
from .greedy import greedy_place, greedy_point
from .player import Player


class Antipode(Player):
    """Answers a point with the opposite one on the circle, or its image through the centre."""

    def point(self, board: Board, color: Color) -> Fraction:
        if images := _open_images(board, color):
            return board.position(*self.rng.choice(images))
        return greedy_point(board, color, self.rng)

    def on_square(
        self, game: Game[Point], color: Color, is_late: Callable[[], bool]
    ) -> list[Point]:
        """The latest open image first. Mirroring only ties, so the last point is greedy."""
        tiling, room, size = Tiling.of_game(game), Room(game.rules), self.batch_size(game)
        images = [room.image(tile.site) for tile in reversed(tiling.of[opponent(color)])]
        total = len(tiling.sites) + size

        def open_image(sites: Sequence[complex]) -> complex | None:
            return next((image for image in images if room.is_free(image, sites)), None)

        while len(tiling.sites) < total and not is_late():
            place = open_image(tiling.sites)
            if place is None or len(tiling.of[color]) == game.rules.n - 1:
                place = greedy_place(tiling, room, color, self.rng)
            tiling = tiling.after(place, color)
        sites = list(tiling.sites)
        while len(sites) < total:
            place = open_image(sites)
            sites.append(room.anywhere(sites, self.rng) if place is None else place)
        return [room.point(place) for place in sites[-size:]]

    def batch_size(self, game: Game[Any]) -> int:
        # Black answers every point, since White could take an image that she left open.
        return game.batch_sizes[-1 if game.turn == BLACK else 0]


def _open_images(board: Board, color: Color) -> list[tuple[int, int]]:
    """The offset and side of each image of an opponent's point that can be played."""
    owners = {(at, side): owner for at, side, owner in board.marks}
    images = [
        (board.scale - at, -side)
        if board.is_line
        else ((at + board.scale // 2) % board.scale, side)
        for at, side, owner in board.marks
        if owner != color
    ]
    return [
        (at, side)
        for at, side in images
        if (at, side) not in owners
        and not (board.rules.grid and at % board.step)
        and (not side or owners.get((at, 0), color) != color)
    ]
