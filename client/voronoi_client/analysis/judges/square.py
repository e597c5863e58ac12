"""The square: both sides take the most that they can, and a finished game is scored exactly."""

from fractions import Fraction
from math import isqrt

from voronoi_protocol import BLACK, WHITE, Color, Game, Point

from ..evaluation import HALF, Evaluation, result_of
from ..square.batches import best_places
from ..square.legal_places import Room
from ..square.peaks import DEFAULT_EFFORT
from ..square.tiling import Tiling, place_of
from .judge import Judge, Study

_WORK = 150_000  # in the units of `_work_for`
_LISTED_GRID = 24
_MOST_EXACT_CELLS = 1_500
_LARGE_BATCH, _HUGE_BATCH = 8, 24


class SquareJudge(Judge):
    def __init__(self, positions: int) -> None:
        super().__init__(positions)
        self._work = _WORK

    def _study(self, game: Game[Point], *, wants_batch: bool) -> Study:
        """Play on greedily until both have as many points down, since each point takes a lot."""
        size, down = game.batch_sizes[0], len(game.white) + len(game.black)
        behind = game.left(BLACK) - game.left(WHITE)
        own, hers = (size, behind + size) if game.turn == WHITE else (0, behind)
        work = _work_for(own + hers, down + own)
        if work > self._work != _WORK:  # the first position is studied whatever it costs
            return Study(Evaluation())
        self._work -= work
        room, tiling = Room(game.rules), Tiling.of_game(game)
        if not game.left(WHITE):
            return _last_batch(game, tiling, room)
        places = _lattice(game, own) or _greedy(tiling, room, WHITE, own)
        tiling = tiling.after_all(places, WHITE)
        replies = _greedy(tiling, room, BLACK, hers)
        lead = Fraction(tiling.after_all(replies, BLACK).share(BLACK)) - HALF
        # A lead counts for less, the more points are still to come.
        share = HALF + round(lead * (len(game.white) + own) / game.rules.n, 6)
        batch = tuple(map(room.point, (places or replies)[:size]))
        return Study(Evaluation().estimating(share), batch)


def _work_for(points: int, down: int) -> int:
    """Each cell gives a few places to try, and each of those is tried against every cell."""
    return (points + 1) * (down + 20) ** 2 // 2


def _greedy(tiling: Tiling, room: Room, color: Color, size: int) -> list[complex]:
    if size > _HUGE_BATCH:  # moving each point again would be most of the work
        return best_places(tiling, room, color, size, effort=1, sweeps=0)
    return best_places(tiling, room, color, size, 1 if size > _LARGE_BATCH else DEFAULT_EFFORT)


def _lattice(game: Game[Point], size: int) -> list[complex]:
    """White's opening batch, in even rows: with nothing to take, greed would heap it up."""
    if game.ply:
        return []
    rows = isqrt(size)
    counts = [(size + row) // rows for row in range(rows)]
    points = [
        Point(Fraction(2 * column + 1, 2 * count), Fraction(2 * row + 1, 2 * rows))
        for row, count in enumerate(counts)
        for column in range(count)
    ]
    return list(map(place_of, game.check(points))) if game.is_legal(points) else []


def _last_batch(game: Game[Point], tiling: Tiling, room: Room) -> Study:
    """Floats propose, and the exact score decides. On a coarse grid every point is scored."""
    size = game.left(BLACK)
    if size == 1 and room.grid <= _LISTED_GRID:
        places = room.everywhere(tiling.sites)
        if len(places) * 2 * game.rules.n <= _MOST_EXACT_CELLS:
            share, point = max((_score(game, (p,)), p) for p in map(room.point, places))
            return Study(Evaluation.solved(share, "solver"), (point,))
    batch = tuple(map(room.point, _greedy(tiling, room, BLACK, size)))
    share = _score(game, batch)
    return Study(Evaluation().within(result_of(share), 1, "winning move").estimating(share), batch)


def _score(game: Game[Point], batch: tuple[Point, ...]) -> Fraction:
    after = game.copy()
    after.play(list(batch))
    return after.score()[1]
