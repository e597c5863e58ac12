"""What the paper says of each position of a game, for as long as its conditions hold."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from random import Random

from voronoi_protocol import BLACK, WHITE, Game
from voronoi_protocol.colors import color_of_ply

from ..evaluation import Evaluation, PaperReading, Quote
from .board import Board
from .strategies.black import (
    black_stage,
    is_continuous,
    is_outside_theorems,
    largest_paper_opening,
    strategy_wins,
)
from .strategies.defence import defence_point, is_following_defence
from .strategies.grid import has_legal_keypoints
from .strategies.touch import touch_point

_EPSILON = Fraction(1, 100)

_KEYPOINT = "take an empty keypoint, so that every black interval is as long as any can be"
_LAST_BREAK = "break a largest white interval, so that his that remain are shorter than hers"
_OUTGROW = "play close to White in a bichromatic key interval, to make one longer than his only one"
_REASONS = {
    ("circle", "I"): _KEYPOINT,
    ("circle", "II"): "break a largest white interval, so that he keeps no key interval",
    ("circle", "III(i)"): _LAST_BREAK,
    ("circle", "III(ii)"): _OUTGROW,
    ("line", "I"): "take an outer keypoint, so that White cannot have both ends cheaply",
    ("line", "II"): _KEYPOINT,
    ("line", "III(i)"): "break a largest white interval, but not the one made of the two ends",
    ("line", "III(ii)(a)"): "play outside White's outer keypoint, for a larger end than his",
    ("line", "III(ii)(b)"): _OUTGROW,
    ("line", "IV(i)"): _LAST_BREAK,
    ("line", "IV(ii)"): _OUTGROW,
    ("line", "any keypoint"): "take any keypoint, which leaves White no answer to the last batch",
}
_DEFENCE = Quote(
    "Theorem 9", "defence", "put a point on or right beside every keypoint, to keep at least 49%"
)
_TOUCH = Quote("Section 6", "touch", "put a point on or against every keypoint, for at least a tie")


def readings(game: Game) -> Iterator[PaperReading]:
    """Yield what the paper proves and would play before each move of a game, and after the last."""
    replay, rng = game.copy(), Random(0)
    if replay.turn is None:
        replay.undo()
    uncovered_ply = replay.ply if not replay.left(WHITE) and is_outside_theorems(replay) else None
    board, is_defending = Board(Game(game.rules)), True
    for ply, played in enumerate([*game.moves, []]):
        reading = PaperReading(proved_by_theorem(board))
        size = len(played) or next(iter(game.batch_sizes), 0)
        if ply % 2 and reading.proved.least == 1 and ply != uncovered_ply:
            _compare_black_move(board, played, size, reading, rng)
        elif ply % 2 == 0 and size and (is_defending := is_defending and _is_defending(board)):
            _compare_white_move(board, played, size, reading, rng)
        else:
            board.place_all(played, color_of_ply(ply))
        yield reading


def proved_by_theorem(board: Board) -> Evaluation:
    """Return what the paper's theorems prove of a board's result, which may be nothing."""
    rules = board.rules
    if not board.left(BLACK):
        return Evaluation()
    if rules.touching and _is_defending(board):
        return Evaluation(most=0)
    if board.marks:
        wins = strategy_wins(board)
    else:
        is_restricted = Game(rules).batch_sizes[-1] <= largest_paper_opening(rules)
        wins = is_continuous(rules) and rules.n > 1 and is_restricted
    return Evaluation(1, 1, "theorem") if wins else Evaluation()


def _compare_black_move(
    board: Board, played: Sequence[Fraction], size: int, reading: PaperReading, rng: Random
) -> None:
    """Record in `reading` how Black's batch compares with her strategy, and add it to the board."""
    theorem = "Theorem 8" if board.is_line else "Theorem 6"
    for index in range(size):
        stage = black_stage(board)
        source = "Section 4" if stage.name == "any keypoint" else theorem
        reading.quote = Quote(source, stage.name, _REASONS[board.rules.arena, stage.name])
        if played:
            reading.stages.append((stage.name, stage.allows(played[index])))
        if not reading.followed:
            rest = board.copy().place_chosen(
                BLACK, size - index, lambda own: black_stage(own).choose(own, rng)
            )
            reading.batch = (*played[:index], *rest) if index + len(rest) == size else ()
            board.place_all(played[index:], BLACK)
            return
        board.place(played[index], BLACK)


def _compare_white_move(
    board: Board, played: Sequence[Fraction], size: int, reading: PaperReading, rng: Random
) -> None:
    """Record in `reading` whether White's batch follows the paper's strategy for losing narrowly.

    If not, also record what that strategy plays. His batch is added to the board.
    """
    touching, before = board.rules.touching, board.copy()
    reading.quote = _TOUCH if touching else _DEFENCE
    if played:
        board.place_all(played, WHITE)
        reading.stages = [(reading.quote.stage, _is_defending(board))]
    if not reading.followed:
        choose = touch_point if touching else partial(defence_point, epsilon=_EPSILON)
        reading.batch = tuple(before.place_chosen(WHITE, size, partial(choose, rng=rng)))


def _is_defending(board: Board) -> bool:
    """Return whether White has kept to the paper's strategy for losing narrowly, if it applies.

    Each of his points must be near a different one of n evenly spaced keypoints. Where points may
    touch, it must be on or against one.
    """
    rules = board.rules
    if rules.touching:
        return has_legal_keypoints(rules) and is_following_defence(board, Fraction(0))
    return is_continuous(rules) and is_following_defence(board, _EPSILON)
