"""The judge of the square."""

from fractions import Fraction
from math import isqrt

from voronoi_protocol import BLACK, WHITE, Color, Game, Point

from ..evaluation import HALF, Evaluation, result_of
from ..square.batches import best_batch
from ..square.peaks import DEFAULT_EFFORT
from ..square.tiling import Tiling, place_of
from ..variations import game_after
from .judge import Judge, StudyResult

_BUDGET = 150_000  # in the units of `_search_cost`
_COARSE_GRID = 24
_MOST_EXACT_CELLS = 1_500  # over all the boards that are scored to solve a last point
_LARGE_BATCH, _HUGE_BATCH = 8, 24


class SquareJudge(Judge):
    """The judge of the square, which estimates by letting both sides take the most they can."""

    def __init__(self, positions: int) -> None:
        super().__init__(positions)
        self._budget_left = _BUDGET

    def _study(self, game: Game[Point], *, wants_batch: bool) -> StudyResult:
        """Evaluate a game by playing on greedily until both sides have as many points down.

        Each point takes a lot, so shares can be compared only when the counts are equal.
        """
        size, down = game.batch_sizes[0], len(game.white) + len(game.black)
        behind = game.left(BLACK) - game.left(WHITE)
        own, hers = (size, behind + size) if game.turn == WHITE else (0, behind)
        cost = _search_cost(own + hers, down + own)
        if cost > self._budget_left != _BUDGET:  # the first position is studied whatever it costs
            return StudyResult(Evaluation())
        self._budget_left -= cost
        tiling = Tiling.of_game(game)
        if not game.left(WHITE):
            return _study_last_batch(game, tiling)
        places = _lattice_opening(game, own) or _greedy_batch(tiling, WHITE, own)
        tiling = tiling.after_all(places, WHITE)
        replies = _greedy_batch(tiling, BLACK, hers)
        lead = Fraction(tiling.after_all(replies, BLACK).share(BLACK)) - HALF
        # A lead counts for less, the more points are still to come.
        share = HALF + round(lead * (len(game.white) + own) / game.rules.n, 6)
        batch = tuple(map(tiling.legal.exact_point, (places or replies)[:size]))
        return StudyResult(Evaluation().estimating(share), batch)


def _search_cost(points: int, down: int) -> int:
    """Estimate the work of choosing `points` greedy points on a board with `down` points.

    Each cell gives a few places to try, and each of those is tried against every cell.
    """
    return (points + 1) * (down + 20) ** 2 // 2


def _greedy_batch(tiling: Tiling, color: Color, size: int) -> list[complex]:
    """Return `size` points that take as much of the square as a greedy search can find.

    The larger the batch, the less hard it searches.
    """
    if size > _HUGE_BATCH:  # moving each point again would be most of the work
        return best_batch(tiling, color, size, effort=1, sweeps=0)
    return best_batch(tiling, color, size, 1 if size > _LARGE_BATCH else DEFAULT_EFFORT)


def _lattice_opening(game: Game[Point], size: int) -> list[complex]:
    """Return White's first batch in even rows, or nothing if play has begun or that is illegal.

    With nothing yet to take, a greedy search would heap his points together.
    """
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


def _study_last_batch(game: Game[Point], tiling: Tiling) -> StudyResult:
    """Find Black's last batch by a search in floats, and evaluate it by its exact score.

    For a single point on a coarse grid, every legal position is scored.
    """
    size = game.left(BLACK)
    if size == 1 and tiling.legal.grid <= _COARSE_GRID:
        places = tiling.legal.every_place(tiling.sites)
        if len(places) * 2 * game.rules.n <= _MOST_EXACT_CELLS:
            points = map(tiling.legal.exact_point, places)
            share, point = max((game_after(game, [p]).score()[1], p) for p in points)
            return StudyResult(Evaluation.solved(share, "solver"), (point,))
    batch = tuple(map(tiling.legal.exact_point, _greedy_batch(tiling, BLACK, size)))
    share = game_after(game, list(batch)).score()[1]
    proved = Evaluation().within(result_of(share), 1, "winning move")
    return StudyResult(proved.estimating(share), batch)
