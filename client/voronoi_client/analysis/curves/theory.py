"""What the paper says of each position of a game, for as long as its conditions hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Any

from voronoi_protocol import BLACK, WHITE, Color, Game, Rules

from ..evaluation import Evaluation
from ..json_form import fields_of
from .board import Board
from .strategies.black import black_reply, ends_by_calculation, is_continuous, strategy_wins
from .strategies.defence import defence_holds, defence_point
from .strategies.grid import holds_keypoints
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


@dataclass(frozen=True, slots=True)
class Quote:
    """A stage of one of the paper's strategies, and where in the paper that is: its `source`."""

    source: str
    stage: str
    why: str

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self)


_DEFENCE = Quote(
    "Theorem 9", "defence", "put a point on or right beside every keypoint, to keep at least 49%"
)
_TOUCH = Quote("Section 6", "touch", "put a point on or against every keypoint, for at least a tie")


@dataclass(slots=True)
class Reading:
    """The paper's view of a position, and of the batch that was played in it.

    `stages` has the stage of each of Black's points, or of White's batch, and whether it was
    followed, up to the first that was not. In that case, or if nothing was played, `batch` is the
    strategy's. `quote` is of the last of the stages.
    """

    proved: Evaluation = field(default_factory=Evaluation)
    quote: Quote | None = None
    stages: list[tuple[str, bool]] = field(default_factory=list)
    batch: tuple[Fraction, ...] = ()

    @property
    def followed(self) -> bool:
        return bool(self.stages) and self.stages[-1][1]


def readings(game: Game) -> Iterator[Reading]:
    """One for each ply from 0, on the circle or the line."""
    replay, rng = game.copy(), Random(0)
    if replay.turn is None:
        replay.undo()
    calculated = replay.ply if ends_by_calculation(replay) else None
    board, defends = Board(Game(game.rules)), True
    for ply, played in enumerate([*game.moves, []]):
        reading = Reading(proved_by_theorem(board))
        size = len(played) or next(iter(game.batch_sizes), 0)
        if ply % 2 and reading.proved.least == 1 and ply != calculated:
            _read_black(board, played, size, reading, rng)
        elif ply % 2 == 0 and size and (defends := defends and _defends(board)):
            _read_white(board, played, size, reading, rng)
        else:
            _place(board, played, BLACK if ply % 2 else WHITE)
        yield reading


def proved_by_theorem(board: Board) -> Evaluation:
    rules = board.rules
    if not board.left(BLACK):
        return Evaluation()
    if rules.touching and _defends(board):
        return Evaluation(most=0)
    if board.marks:
        wins = strategy_wins(board)
    else:
        restricted = Rules(rules.arena, rules.n).largest_opening
        wins = is_continuous(rules) and rules.n > 1 and Game(rules).batch_sizes[-1] <= restricted
    return Evaluation(1, 1, "theorem") if wins else Evaluation()


def _read_black(
    board: Board, played: Sequence[Fraction], size: int, reading: Reading, rng: Random
) -> None:
    """Fill in the reading, and place the points that she played."""
    theorem = "Theorem 8" if board.is_line else "Theorem 6"
    for index in range(size):
        reply = black_reply(board)
        source = "Section 4" if reply.stage == "any keypoint" else theorem
        reading.quote = Quote(source, reply.stage, _REASONS[board.rules.arena, reply.stage])
        if played:
            reading.stages.append((reply.stage, reply.allows(played[index])))
        if not reading.followed:
            own, batch = board.copy(), list(played[:index])
            while len(batch) < size and (point := black_reply(own).choose(own, rng)) is not None:
                batch.append(point)
                own.place(point, BLACK)
            reading.batch = tuple(batch) if len(batch) == size else ()
            _place(board, played[index:], BLACK)
            return
        board.place(played[index], BLACK)


def _read_white(
    board: Board, played: Sequence[Fraction], size: int, reading: Reading, rng: Random
) -> None:
    """Fill in the reading, and place the points that he played."""
    touching, own = board.rules.touching, board.copy()
    reading.quote = _TOUCH if touching else _DEFENCE
    if played:
        _place(board, played, WHITE)
        reading.stages = [(reading.quote.stage, _defends(board))]
    for _ in range(0 if reading.followed else size):
        point = touch_point(own, rng) if touching else defence_point(own, _EPSILON, rng)
        reading.batch += (point,)
        own.place(point, WHITE)


def _place(board: Board, points: Sequence[Fraction], color: Color) -> None:
    for point in points:
        board.place(point, color)


def _defends(board: Board) -> bool:
    rules = board.rules
    if rules.touching:
        return holds_keypoints(rules) and defence_holds(board, Fraction(0))
    return is_continuous(rules) and defence_holds(board, _EPSILON)
