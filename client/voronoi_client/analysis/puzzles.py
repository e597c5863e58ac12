"""Puzzles of the kind "Black to play and win", made from seeds and proved by the solver."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Literal

from voronoi_protocol import BLACK, WHITE, Game, Rules
from voronoi_protocol.errors import quoted
from voronoi_protocol.positions import PositionLike

from .curves.solver import Solver, solve
from .errors import CannotAnalyse
from .json_form import JsonResult
from .variations import game_after

GRADES = {"easy": 1, "medium": 2, "hard": 3}
"""For each grade of puzzle, how many points Black has left to play."""

# The grid for each n. It has the keypoints on it, and is coarse enough for a touch screen.
_GRIDS = {2: 24, 3: 24, 4: 24, 5: 20}
_MOST_ANSWERS = 3
_NODES = 5_000_000


@dataclass(frozen=True, slots=True)
class Attempt(JsonResult):
    """How a puzzle stands after some of Black's points. `moves` has White's replies too.

    After a wrong point, `refutation` is the rest of the game under best play by both, and `score`
    is how that ends. `answers` are all the winning points at her next move, or at her wrong one.
    """

    status: Literal["open", "solved", "refuted"]
    moves: tuple[Fraction, ...]
    answers: tuple[Fraction, ...]
    refutation: tuple[Fraction, ...]
    score: tuple[Fraction, Fraction]


def puzzle(grade: str, seed: int | str) -> Game:
    """Generate a "Black to play and win" position, in which she has one to three winning points.

    `grade` is easy, medium or hard, and the same seed gives the same puzzle. Above easy, no point
    that gains most at once is a winning one.
    """
    if grade not in GRADES:
        raise CannotAnalyse(f"A puzzle is {', '.join(GRADES)}, not {quoted(grade)}.")
    rng, left = Random(f"{grade} {seed}"), GRADES[grade]
    while True:
        game = _random_game(rng, left)
        if left > 1 and _is_won_by_greed(game):
            continue
        if 0 < len(list(islice(_find_winning_points(game), _MOST_ANSWERS + 1))) <= _MOST_ANSWERS:
            return game


def attempt(start: Game, points: Iterable[PositionLike]) -> Attempt:
    """Check Black's answer to a puzzle: play her points against best replies, up to a wrong one."""
    game = start.copy()
    for point in points:
        before, game = game, game_after(game, [point])
        if not _black_wins(game):
            played, wrong = _points_since(start, game), game.copy()
            while game.turn:
                game.play(list(solve(game).batch))
            answers = winning_points(before)
            return Attempt("refuted", played, answers, _points_since(wrong, game), game.score())
        if game.turn:
            game.play(list(solve(game).batch))
    status: Literal["open", "solved"] = "open" if game.turn else "solved"
    return Attempt(status, _points_since(start, game), winning_points(game), (), game.score())


def winning_points(game: Game) -> tuple[Fraction, ...]:
    """Return every point with which Black, to move in a puzzle, wins by force, in order."""
    return tuple(sorted(_find_winning_points(game)))


def _find_winning_points(game: Game) -> Iterator[Fraction]:
    """Yield each point with which Black, to move, wins by force, searching only as needed."""
    if game.left(WHITE):
        return Solver(game, _NODES).winning_points()
    return (point for point in _legal_points(game) if _black_wins(game_after(game, [point])))


def _is_won_by_greed(game: Game) -> bool:
    """Return whether any of the points that gain Black most at once also wins for her."""
    afters = [game_after(game, [point]) for point in _legal_points(game)]
    most = max(after.score()[1] for after in afters)
    return any(_black_wins(after) for after in afters if after.score()[1] == most)


def _random_game(rng: Random, left: int) -> Game:
    """Return a randomly played game on a grid, with Black to move and `left` points to place."""
    n = rng.randint(left + 1, min(left + 3, max(_GRIDS)))
    game = Game(Rules(rng.choice(("circle", "line")), n, grid=_GRIDS[n]))
    while game.left(WHITE) >= left:
        game.play(rng.choice(_legal_points(game)))
    return game


def _black_wins(game: Game) -> bool:
    """Return whether Black wins a game on a grid if both sides play perfectly from here."""
    if not game.left(WHITE):
        return solve(game).winner == BLACK
    return Solver(game, _NODES).result() == (1 if game.turn == BLACK else -1)


def _legal_points(game: Game) -> list[Fraction]:
    """Return every position of the grid on which the next point may go."""
    grid = game.rules.grid or 0
    steps = range(grid + (game.rules.arena == "line"))
    return [point for step in steps if game.is_legal(point := Fraction(step, grid))]


def _points_since(earlier: Game, game: Game) -> tuple[Fraction, ...]:
    """Return the points that have been played in `game` since its `earlier` state."""
    return tuple(point for [point] in game.moves[earlier.ply :])
