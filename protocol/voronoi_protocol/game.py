"""A game in progress: turns, legality and the exact score."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Generic, Self

from .arenas import ARENAS
from .arenas.arena import PositionKey
from .batching import legal_sizes, size_error
from .colors import BLACK, WHITE, Color
from .errors import IllegalMove
from .numerals import percent
from .positions import P, PointLike, PositionLike, format_position
from .rules import Rules

__all__ = ["Batch", "Game"]

Batch = Iterable[PositionLike | PointLike] | PositionLike
"""The points of one turn. A lone position stands for a batch of one."""

_Admission = tuple[Color, dict[PositionKey, P], int]


class Game(Generic[P]):
    """The board and whose turn it is. A refused batch changes nothing.

    Positions are `Fraction`s, or on the square `Point`s: a type checker calls that `Game[Point]`.

    Whoever runs a bot on a clock sets `time_left` and `increment`, in seconds, for the side to
    move. They take no part in the rules.
    """

    __slots__ = (
        "_admitted",
        "_black",
        "_moves",
        "_owners",
        "_scales",
        "_score",
        "_white",
        "increment",
        "rules",
        "time_left",
    )

    def __init__(self, rules: Rules, moves: Iterable[Batch] = ()) -> None:
        self.rules = rules
        self.time_left: float | None = None
        self.increment = 0.0
        self._moves: list[tuple[P, ...]] = []
        self._white: list[P] = []
        self._black: list[P] = []
        self._owners: dict[PositionKey, Color] = {}
        self._scales = [2 * rules.n]  # the common denominator before each ply, and now
        self._admitted: tuple[list[str], _Admission[P]] | None = None
        self._score: tuple[Fraction, Fraction] | None = None
        for batch in moves:
            self.play(batch)

    @property
    def turn(self) -> Color | None:
        """The side to move, or None once all points are down."""
        if len(self._black) == self.rules.n:
            return None
        return BLACK if len(self._moves) % 2 else WHITE

    @property
    def ply(self) -> int:
        """How many batches have been played."""
        return len(self._moves)

    @property
    def batch_sizes(self) -> range:
        """How many points the next batch may have. Empty when the game is over."""
        if len(self._black) == self.rules.n:
            return range(0)
        return legal_sizes(self.rules, len(self._moves), len(self._white), len(self._black))

    @property
    def white(self) -> list[P]:
        """White's positions, in the order played."""
        return self._white.copy()

    @property
    def black(self) -> list[P]:
        """Black's positions, in the order played."""
        return self._black.copy()

    @property
    def moves(self) -> list[list[P]]:
        """Every batch so far. White played the first."""
        return [list(batch) for batch in self._moves]

    @property
    def denominator(self) -> int:
        """D of the growth rule: the least common multiple of 2n and the board's denominators."""
        return self._scales[-1]

    @property
    def winner(self) -> Color | None:
        """Who won a finished game. None for a tie, and while the game goes on."""
        if self.turn is not None:
            return None
        white, black = self.score()
        return None if white == black else WHITE if white > black else BLACK

    def left(self, color: Color) -> int:
        """How many points a side has yet to place."""
        return self.rules.n - len(self._white if color == WHITE else self._black)

    def score(self) -> tuple[Fraction, Fraction]:
        """White's and Black's shares as the board stands. They sum to 1 unless it is empty."""
        if self._score is None:
            self._score = ARENAS[self.rules.arena].shares(self._white, self._black)
        return self._score

    def check(self, batch: Batch, color: Color | None = None) -> list[P]:
        """The exact positions that `play` would place, or the `IllegalMove` it would raise."""
        return list(self._admit(batch, color)[1].values())

    def spell(self, batch: Batch, color: Color | None = None) -> list[str]:
        """`check`, with the positions as text. To `play` that text next costs no second ruling."""
        admission = self._admit(batch, color)
        texts = []
        for point in admission[1].values():
            texts.append(format_position(point))
        self._admitted = texts.copy(), admission
        return texts

    def is_legal(self, batch: Batch) -> bool:
        try:
            self._admit(batch, None)
        except IllegalMove:
            return False
        return True

    def play(self, batch: Batch, color: Color | None = None) -> list[P]:
        """Place a whole batch and return its exact positions, or raise `IllegalMove`.

        With `color`, the batch is refused unless it is that side's turn.
        """
        known = self._admitted
        if known and color is None and _is_text(batch) and batch == known[0]:
            mover, points, scale = known[1]
        else:
            mover, points, scale = self._admit(batch, color)
        self._admitted = self._score = None
        for key in points:
            self._owners[key] = mover
        placed = list(points.values())
        (self._white if mover == WHITE else self._black).extend(placed)
        self._moves.append(tuple(placed))
        self._scales.append(scale)
        return placed

    def undo(self) -> list[P]:
        """Take the last batch back and return it."""
        if not self._moves:
            raise IndexError("There is no move to undo.")
        batch, self._admitted, self._score = self._moves.pop(), None, None
        self._scales.pop()
        del (self._black if len(self._moves) % 2 else self._white)[-len(batch) :]
        for _ in batch:
            self._owners.popitem()
        return list(batch)

    def copy(self) -> Self:
        """An independent game in the same position."""
        twin = type(self)(self.rules)
        twin.time_left, twin.increment = self.time_left, self.increment
        twin._moves, twin._scales = self._moves.copy(), self._scales.copy()
        twin._white, twin._black = self._white.copy(), self._black.copy()
        twin._owners, twin._admitted = self._owners.copy(), self._admitted
        twin._score = self._score
        return twin

    __copy__ = copy

    def __repr__(self) -> str:
        state = f"{self.turn} to move" if self.turn else "over"
        return f"<Game {self.rules}; ply {self.ply}, {state}>"

    def _repr_svg_(self) -> str:
        """How a notebook shows it."""
        state = f"{self.turn.title()} to move." if self.turn else "The game is over."
        share = f" White has {percent(self.score()[0])}." if self._moves else ""
        return ARENAS[self.rules.arena].svg(self._moves, f"{self.rules}. {state}{share}")

    def _admit(self, batch: Batch, color: Color | None) -> _Admission[P]:
        """Rule on a batch: who places it, its points, and the common denominator after it."""
        rules, ply, white, black = self.rules, len(self._moves), len(self._white), len(self._black)
        if black == rules.n:
            raise IllegalMove("game_over", "The game is over: all points are down.")
        mover: Color = BLACK if ply % 2 else WHITE
        if color is not None and color != mover:
            raise IllegalMove("out_of_turn", f"It is {mover.title()}'s turn.")
        arena = ARENAS[rules.arena]
        values = arena.positions_in(batch, 2 * rules.n + 100)  # endless is a wrong size too
        if len(values) not in legal_sizes(rules, ply, white, black):
            raise size_error(rules, ply, white, black, len(values))
        points, scale = arena.place(values, rules, mover, self._owners, self._scales[-1])
        return mover, points, scale


def _is_text(batch: Batch) -> bool:
    """A list that holds arrays cannot be compared with another."""
    if type(batch) is not list:
        return False
    return type(batch[0]) is str if len(batch) == 1 else set(map(type, batch)) == {str}
