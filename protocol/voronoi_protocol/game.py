"""A game in progress: whose turn it is, which moves are legal, and the exact score."""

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
"""The points of one move, in any form that `Game.play` reads. A lone position is a batch of one."""

_ValidBatch = tuple[Color, dict[PositionKey, P], int]  # the mover, points and common denominator


class Game(Generic[P]):
    """A game under some `Rules`: the points on the board, and whose turn it is.

        >>> game = Game(Rules("circle", 2), ["1/4", "3/4"])
        >>> game.turn, game.batch_sizes
        ('white', range(1, 2))
        >>> game.play(0.5)
        [Fraction(1, 2)]
        >>> game.score()
        (Fraction(5, 8), Fraction(3, 8))

    Positions are exact: `Fraction`s on the circle and the line, and `Point`s on the square, where a
    type checker calls the game `Game[Point]`. To look ahead, `play` and `undo`, or take a `copy`.

    Attributes:
        rules: The rules of the game.
        time_left: The seconds that the side to move has left, or None if no clock runs. Online that
            is for the rest of the game, and in an offline contest for this move. Whoever runs a bot
            sets it: the game itself keeps no time.
        increment: The seconds that each move adds to the mover's clock, set in the same way.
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
        """Start a game and play `moves`, White's first. Raise `IllegalMove` if one is illegal."""
        self.rules = rules
        self.time_left: float | None = None
        self.increment = 0.0
        self._moves: list[tuple[P, ...]] = []
        self._white: list[P] = []
        self._black: list[P] = []
        self._owners: dict[PositionKey, Color] = {}
        self._scales = [2 * rules.n]  # the common denominator before each ply, and now
        # The last result of `spell`. Pickled games store the slots by name, so keep the names.
        self._admitted: tuple[list[str], _ValidBatch[P]] | None = None
        self._score: tuple[Fraction, Fraction] | None = None
        for batch in moves:
            self.play(batch)

    @property
    def turn(self) -> Color | None:
        """The side to move, `WHITE` or `BLACK`, or None once all points are placed."""
        if len(self._black) == self.rules.n:
            return None
        return BLACK if len(self._moves) % 2 else WHITE

    @property
    def ply(self) -> int:
        """The number of moves played so far by both sides. White moves when it is even."""
        return len(self._moves)

    @property
    def batch_sizes(self) -> range:
        """The numbers of points that the next move may have. It is empty once the game is over."""
        if len(self._black) == self.rules.n:
            return range(0)
        return legal_sizes(self.rules, len(self._moves), len(self._white), len(self._black))

    @property
    def white(self) -> list[P]:
        """A new list of White's positions, in the order played."""
        return self._white.copy()

    @property
    def black(self) -> list[P]:
        """A new list of Black's positions, in the order played."""
        return self._black.copy()

    @property
    def moves(self) -> list[list[P]]:
        """A new list of the batches played so far, White's first, each a list of positions."""
        return [list(batch) for batch in self._moves]

    @property
    def denominator(self) -> int:
        """The least common multiple of 2n and the denominators of all positions on the board.

        On the circle and the line, a new point may multiply it by at most `GROWTH_LIMIT`.
        """
        return self._scales[-1]

    @property
    def winner(self) -> Color | None:
        """The side with the larger share at the end. It is None for a tie, and before the end."""
        if self.turn is not None:
            return None
        white, black = self.score()
        return None if white == black else WHITE if white > black else BLACK

    def left(self, color: Color) -> int:
        """Return how many points a side has yet to place."""
        return self.rules.n - len(self._white if color == WHITE else self._black)

    def score(self) -> tuple[Fraction, Fraction]:
        """Return White's and Black's exact shares of the arena, as the board stands.

        The two sum to 1, except on an empty board, where both are 0.
        """
        if self._score is None:
            self._score = ARENAS[self.rules.arena].shares(self._white, self._black)
        return self._score

    def check(self, batch: Batch, color: Color | None = None) -> list[P]:
        """Validate a batch without playing it, and return the positions that `play` would place.

        Raise the `IllegalMove` that `play` would raise for the same arguments.
        """
        return list(self._validate(batch, color)[1].values())

    def spell(self, batch: Batch, color: Color | None = None) -> list[str]:
        """Validate a batch as `check` does, and return its positions as text, such as `["1/4"]`.

        The result is cached, so playing that text next does not validate it again.
        """
        validated = self._validate(batch, color)
        texts = []
        for point in validated[1].values():
            texts.append(format_position(point))
        self._admitted = texts.copy(), validated
        return texts

    def is_legal(self, batch: Batch) -> bool:
        """Return whether the side to move may play a batch. `check` tells why not."""
        try:
            self._validate(batch, None)
        except IllegalMove:
            return False
        return True

    def play(self, batch: Batch, color: Color | None = None) -> list[P]:
        """Play a batch for the side to move, and return the exact positions that it placed.

        A batch is an iterable of positions, or one position alone. A position is whatever
        `parse_position` reads, such as `"1/4"` or `0.25`. On the square it is whatever
        `parse_point` reads, such as `(0.25, 0.5)`, and is rounded to the grid.

        Raise `IllegalMove`, and change nothing, if the batch breaks a rule, or if `color` is given
        and it is not that side's turn.
        """
        cached = self._admitted
        if cached and color is None and _is_list_of_text(batch) and batch == cached[0]:
            mover, points, denominator = cached[1]
        else:
            mover, points, denominator = self._validate(batch, color)
        self._admitted = self._score = None
        for key in points:
            self._owners[key] = mover
        placed = list(points.values())
        (self._white if mover == WHITE else self._black).extend(placed)
        self._moves.append(tuple(placed))
        self._scales.append(denominator)
        return placed

    def undo(self) -> list[P]:
        """Take back the last move and return its positions. Raise `IndexError` if there is none."""
        if not self._moves:
            raise IndexError("There is no move to undo.")
        batch, self._admitted, self._score = self._moves.pop(), None, None
        self._scales.pop()
        del (self._black if len(self._moves) % 2 else self._white)[-len(batch) :]
        for _ in batch:
            self._owners.popitem()
        return list(batch)

    def copy(self) -> Self:
        """Return a copy of the game, in which moves can be played and undone independently."""
        clone = type(self)(self.rules)
        clone.time_left, clone.increment = self.time_left, self.increment
        clone._moves, clone._scales = self._moves.copy(), self._scales.copy()
        clone._white, clone._black = self._white.copy(), self._black.copy()
        clone._owners, clone._admitted = self._owners.copy(), self._admitted
        clone._score = self._score
        return clone

    __copy__ = copy

    def __repr__(self) -> str:
        state = f"{self.turn} to move" if self.turn else "over"
        return f"<Game {self.rules}; ply {self.ply}, {state}>"

    def _repr_svg_(self) -> str:
        """Return an SVG picture of the board, which Jupyter shows in place of the `repr`."""
        state = f"{self.turn.title()} to move." if self.turn else "The game is over."
        share = f" White has {percent(self.score()[0])}." if self._moves else ""
        return ARENAS[self.rules.arena].svg(self._moves, f"{self.rules}. {state}{share}")

    def _validate(self, batch: Batch, color: Color | None) -> _ValidBatch[P]:
        """Validate a batch for the side to move, or raise `IllegalMove`.

        Return the mover, the batch's positions by key, and the common denominator once it is
        played.
        """
        rules, ply, white, black = self.rules, len(self._moves), len(self._white), len(self._black)
        if black == rules.n:
            raise IllegalMove("game_over", "The game is over: all points are down.")
        mover: Color = BLACK if ply % 2 else WHITE
        if color is not None and color != mover:
            raise IllegalMove("out_of_turn", f"It is {mover.title()}'s turn.")
        arena = ARENAS[rules.arena]
        values = arena.positions_in(batch, 2 * rules.n + 100)  # an endless batch is a wrong size
        if len(values) not in legal_sizes(rules, ply, white, black):
            raise size_error(rules, ply, white, black, len(values))
        points, denominator = arena.place(values, rules, mover, self._owners, self._scales[-1])
        return mover, points, denominator


def _is_list_of_text(batch: Batch) -> bool:
    """Return whether a batch is a list of strings, so that `==` on it cannot meet an array."""
    if type(batch) is not list:
        return False
    return type(batch[0]) is str if len(batch) == 1 else set(map(type, batch)) == {str}
