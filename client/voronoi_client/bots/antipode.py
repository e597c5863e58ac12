"""The `antipode` bot: the paper's first idea, which ties on the circle but cannot win."""

from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, Color, Game, opponent

from ..analysis.curves.board import Board
from ..analysis.square.tiling import Tiling
from .greedy import GreedyBot


class AntipodeBot(GreedyBot):
    """A bot that answers a point with the opposite one on the circle, or with its mirror image.

    It is greedy where it cannot mirror, and with its last point on the square: mirroring only ties.
    """

    def next_point(self, board: Board, color: Color) -> Fraction:
        """Return a random free position opposite an opponent's point, or else the greediest one.

        Opposite means across the circle, or mirrored in the middle of the line.
        """
        if images := _open_images(board, color):
            return board.position(*self.rng.choice(images))
        return super().next_point(board, color)

    def preferred_places(self, tiling: Tiling, color: Color) -> list[complex]:
        """Return the mirror image of each of the opponent's points on the square, latest first."""
        return [tiling.legal.mirrored(tile.site) for tile in tiling.tiles_of[opponent(color)][::-1]]

    def batch_size(self, game: Game[Any]) -> int:
        """Return the smallest legal batch size for White, and the largest for Black."""
        # Black answers every point, since White could take an image that she left open.
        return game.batch_sizes[-1 if game.turn == BLACK else 0]


def _open_images(board: Board, color: Color) -> list[tuple[int, int]]:
    """Return the playable positions opposite the opponent's points on the circle or the line.

    Each is an offset in units of 1/`board.scale`, and a side: 0, or ±1 for touching a point there.
    """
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
