"""Puzzles of the kind "Black to play and win", made from seeds and proved by the solver."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any, Literal

from voronoi_protocol import BLACK, WHITE, Game, Rules
from voronoi_protocol.errors import quoted
from voronoi_protocol.positions import PositionLike

from .curves.solver import GridTree, solve
from .errors import CannotAnalyse
from .json_form import by_color, fields_of

GRADES = {"easy": 1, "medium": 2, "hard": 3}
"""How many points Black has left to play."""

_GRIDS = {2: 24, 3: 24, 4: 24, 5: 20}  # for each n: the keypoints are on it, and a finger can aim
_MOST_ANSWERS = 3
_NODES = 5_000_000


@dataclass(frozen=True, slots=True)
class Attempt:
    """How a puzzle stands after some of Black's points. `moves` has White's replies too.

    After a wrong point, `refutation` is the rest of the game under best play by both, and `score`
    is how that ends. `answers` are all the winning points at her next move, or at her wrong one.
    """

    status: Literal["open", "solved", "refuted"]
    moves: tuple[Fraction, ...]
    answers: tuple[Fraction, ...]
    refutation: tuple[Fraction, ...]
    score: tuple[Fraction, Fraction]

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self) | {"score": by_color(self.score)}


def puzzle(grade: str, seed: int | str) -> Game:
    """A position from which at most three points win. The same seed gives the same one.

    Above the easiest grade, the point that gains most at once is not one of them.
    """
    if grade not in GRADES:
        raise CannotAnalyse(f"A puzzle is {', '.join(GRADES)}, not {quoted(grade)}.")
    rng, left = Random(f"{grade} {seed}"), GRADES[grade]
    while True:
        game = _position(rng, left)
        if left > 1:
            afters = [_after(game, point) for point in _free(game)]
            most = max(after.score()[1] for after in afters)
            if any(_wins(after) for after in afters if after.score()[1] == most):
                continue
        if 0 < len(list(islice(_winning(game), _MOST_ANSWERS + 1))) <= _MOST_ANSWERS:
            return game


def attempt(start: Game, points: Iterable[PositionLike]) -> Attempt:
    """Play Black's points in turn against White's best replies, as far as the first wrong one."""
    game = start.copy()
    for point in points:
        before, game = game, _after(game, point)
        if not _wins(game):
            played, wrong = _since(start, game), game.copy()
            while game.turn:
                game.play(list(solve(game).batch))
            answers = winning_points(before)
            return Attempt("refuted", played, answers, _since(wrong, game), game.score())
        if game.turn:
            game.play(list(solve(game).batch))
    status: Literal["open", "solved"] = "open" if game.turn else "solved"
    return Attempt(status, _since(start, game), winning_points(game), (), game.score())


def winning_points(game: Game) -> tuple[Fraction, ...]:
    return tuple(sorted(_winning(game)))


def _winning(game: Game) -> Iterator[Fraction]:
    if game.left(WHITE):
        return GridTree(game, _NODES).winning_points()
    return (point for point in _free(game) if _wins(_after(game, point)))


def _position(rng: Random, left: int) -> Game:
    n = rng.randint(left + 1, min(left + 3, max(_GRIDS)))
    game = Game(Rules(rng.choice(("circle", "line")), n, grid=_GRIDS[n]))
    while game.left(WHITE) >= left:
        game.play(rng.choice(_free(game)))
    return game


def _wins(game: Game) -> bool:
    """Whether Black does, whatever White plays."""
    if not game.left(WHITE):
        return solve(game).winner == BLACK
    return GridTree(game, _NODES).result() == (1 if game.turn == BLACK else -1)


def _free(game: Game) -> list[Fraction]:
    grid = game.rules.grid or 0
    steps = range(grid + (game.rules.arena == "line"))
    return [point for step in steps if game.is_legal(point := Fraction(step, grid))]


def _after(game: Game, point: PositionLike) -> Game:
    after = game.copy()
    after.play([point])
    return after


def _since(earlier: Game, game: Game) -> tuple[Fraction, ...]:
    return tuple(point for [point] in game.moves[earlier.ply :])
