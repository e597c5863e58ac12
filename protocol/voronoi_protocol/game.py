"""A game in progress: turns, legality and the exact score."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice
from math import gcd
from typing import Self

from .arenas import ARENAS
from .batching import legal_sizes, size_error
from .colors import BLACK, WHITE, Color, opponent
from .errors import IllegalMove
from .numerals import brief, percent
from .positions import MAX_DIGITS, PositionLike, format_position, parse_position, side_of
from .rules import GROWTH_LIMIT, Rules

__all__ = ["Batch", "Game"]

Batch = Iterable[PositionLike] | PositionLike
"""The points of one turn. A lone position stands for a batch of one."""

# Numerator, denominator and side. Hashing a Fraction costs a modular inverse; this does not.
_Spot = tuple[int, int, int]
_Admission = tuple[Color, dict[_Spot, Fraction], int]

_SMALL = 8**MAX_DIGITS >> 60  # the next point of a board below this needs no more digits


class Game:
    """The board and whose turn it is. A refused batch changes nothing.

    Whoever runs a bot on a clock sets `time_left` and `increment`, in seconds, for the side to
    move. They take no part in the rules.
    """

    __slots__ = (
        "_admitted",
        "_black",
        "_moves",
        "_owners",
        "_scales",
        "_white",
        "increment",
        "rules",
        "time_left",
    )

    def __init__(self, rules: Rules, moves: Iterable[Batch] = ()) -> None:
        self.rules = rules
        self.time_left: float | None = None
        self.increment = 0.0
        self._moves: list[tuple[Fraction, ...]] = []
        self._white: list[Fraction] = []
        self._black: list[Fraction] = []
        self._owners: dict[_Spot, Color] = {}
        self._scales = [2 * rules.n]  # the common denominator before each ply, and now
        self._admitted: tuple[list[str], _Admission] | None = None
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
    def white(self) -> list[Fraction]:
        """White's positions, in the order played."""
        return self._white.copy()

    @property
    def black(self) -> list[Fraction]:
        """Black's positions, in the order played."""
        return self._black.copy()

    @property
    def moves(self) -> list[list[Fraction]]:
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
        return ARENAS[self.rules.arena].shares(self._white, self._black)

    def check(self, batch: Batch, color: Color | None = None) -> list[Fraction]:
        """The exact positions that `play` would place, or the `IllegalMove` it would raise."""
        return list(self._admit(batch, color)[1].values())

    def spell(self, batch: Batch, color: Color | None = None) -> list[str]:
        """`check`, with the positions as text. To `play` that text next costs no second ruling."""
        admission = self._admit(batch, color)
        texts = list(map(format_position, admission[1].values()))
        self._admitted = texts.copy(), admission
        return texts

    def is_legal(self, batch: Batch) -> bool:
        try:
            self._admit(batch, None)
        except IllegalMove:
            return False
        return True

    def play(self, batch: Batch, color: Color | None = None) -> list[Fraction]:
        """Place a whole batch and return its exact positions, or raise `IllegalMove`.

        With `color`, the batch is refused unless it is that side's turn.
        """
        known = self._admitted
        if known and color is None and type(batch) is list and batch == known[0]:
            mover, points, scale = known[1]
        else:
            mover, points, scale = self._admit(batch, color)
        self._admitted = None
        for spot in points:
            self._owners[spot] = mover
        placed = list(points.values())
        (self._white if mover == WHITE else self._black).extend(placed)
        self._moves.append(tuple(placed))
        self._scales.append(scale)
        return placed

    def undo(self) -> list[Fraction]:
        """Take the last batch back and return it."""
        if not self._moves:
            raise IndexError("There is no move to undo.")
        batch, self._admitted = self._moves.pop(), None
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

    def _admit(self, batch: Batch, color: Color | None) -> _Admission:
        """Rule on a batch: who places it, its points, and the common denominator after it."""
        rules, mover, scale = self.rules, self.turn, self._scales[-1]
        if mover is None:
            raise IllegalMove("game_over", "The game is over: all points are down.")
        if color is not None and color != mover:
            raise IllegalMove("out_of_turn", f"It is {mover.title()}'s turn.")
        values = batch if type(batch) is list else _listed(batch, rules.n)
        counts = len(self._moves), len(self._white), len(self._black)
        if len(values) not in legal_sizes(rules, *counts):
            raise size_error(rules, *counts, len(values))

        arena = ARENAS[rules.arena]
        points: dict[_Spot, Fraction] = {}
        for value in values:
            digits = MAX_DIGITS if scale < _SMALL else scale.bit_length() // 3 + 20
            point = arena.admit(parse_position(value, grid=rules.grid, max_digits=digits))
            top, bottom = point.as_integer_ratio()
            spot = top, bottom, side_of(point)
            if rules.grid and rules.grid % bottom:
                raise _off_grid(point, rules.grid)
            if spot[2]:
                self._check_touch(point, mover)
            if spot in self._owners:
                raise IllegalMove(
                    "occupied",
                    f"{brief(point)} is taken by {self._owners[spot].title()}: "
                    "choose an empty position.",
                )
            if spot in points:
                raise IllegalMove(
                    "repeated", f"{brief(point)} is in the batch twice: its points must differ."
                )
            if scale % bottom:
                scale *= _growth(point, scale)
            points[spot] = point
        return mover, points, scale

    def _check_touch(self, point: Fraction, mover: Color) -> None:
        if not self.rules.touching:
            raise IllegalMove(
                "bad_touch", f"These rules have no touching: write {brief(point)} with no side."
            )
        if self._owners.get((*point.as_integer_ratio(), 0)) != opponent(mover):
            raise IllegalMove(
                "bad_touch",
                f"{brief(point)} has a side, so it must touch a plain point of "
                f"{opponent(mover).title()}'s, and there is none there.",
            )


def _listed(batch: Batch, n: int) -> list[object]:
    is_scalar = isinstance(batch, str | bytes | Mapping) or getattr(batch, "shape", None) == ()
    if is_scalar or not isinstance(batch, Iterable):
        return [batch]
    return list(islice(batch, 2 * n + 100))  # an endless iterator is a wrong size too


def _growth(point: Fraction, scale: int) -> int:
    factor = point.denominator // gcd(scale, point.denominator)
    if factor > GROWTH_LIMIT:
        raise IllegalMove(
            "too_fine",
            f"{brief(point)} is too fine: a point may multiply the board's common denominator "
            "by at most 10^18. A decimal of up to 18 places, or a midpoint, is always legal.",
        )
    return factor


def _off_grid(point: Fraction, grid: int) -> IllegalMove:
    below = Fraction(point.numerator * grid // point.denominator, grid)
    return IllegalMove(
        "off_grid",
        f"{brief(point)} is not a multiple of 1/{grid}: "
        f"the nearest are {below} and {below + Fraction(1, grid)}.",
    )
