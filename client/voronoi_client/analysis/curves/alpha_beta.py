"""Alpha-beta search over single points, with Black's exact last batch at the leaves."""

from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Callable
from fractions import Fraction
from itertools import chain

from ..errors import TooLarge
from .packing import PackedArena, Row
from .search_state import Turn

Step = tuple[int, Turn]
"""A packed point, and the turn that follows it."""


def never() -> bool:
    return False


def with_point(row: Row, point: int) -> Row:
    index = bisect(row, point)
    return (*row[:index], point, *row[index:])


class Tree(ABC):
    """Values are the lead of the side to move. A subclass says which points are worth trying.

    A position costs one of the `nodes` allowed, or more on a large board, so that the budget
    bounds the time. When it is spent, or `is_late` says so, the search raises `TooLarge`.
    """

    def __init__(self, arena: PackedArena, nodes: int, is_late: Callable[[], bool] = never) -> None:
        self.arena = arena
        self.nodes_left = nodes
        self._is_late = is_late
        self.cost = (1 + len(arena.start) // 12) * (1 + arena.scale.bit_length() // 1500)
        self._bounds: dict[tuple[Row, Turn], tuple[int, int]] = {}
        self._best: dict[tuple[Row, Turn], Step] = {}

    @abstractmethod
    def points(self, row: Row, turn: Turn) -> list[int]:
        """The points to try, the most promising first. There is at least one."""

    def estimate(self, row: Row, turn: Turn) -> int | None:
        """Black's lead, if the search stops short here."""
        return None

    def forget_values(self) -> None:
        """Drop what depends on `estimate`, and keep the best steps to try first."""
        self._bounds.clear()

    def spend(self, nodes: int = 1) -> None:
        self.nodes_left -= nodes * self.cost
        if self.nodes_left < 0 or self._is_late():
            raise TooLarge("The game is too large to solve with the nodes allowed.")

    def black_share(self, value: int, turn: Turn) -> Fraction:
        scale = self.arena.scale
        return Fraction(scale + (value if turn.is_black else -value), 2 * scale)

    def steps(self, row: Row, turn: Turn) -> list[Step]:
        return [(point, after) for point in self.points(row, turn) for after in turn.after]

    def value_of(self, row: Row, turn: Turn, step: Step, low: int, high: int) -> int:
        """What a step is worth to the side that takes it."""
        point, after = step
        if after.is_black == turn.is_black:
            return self.value(with_point(row, point), after, low, high)
        return -self.value(with_point(row, point), after, -high, -low)

    def value(self, row: Row, turn: Turn, low: int, high: int) -> int:
        """The value if it is strictly between `low` and `high`, or else a bound beyond them."""
        self.spend()
        if turn.last_batch:
            return self.arena.final_lead(row, turn.last_batch)
        key = row, turn
        least, most = self._bounds.get(key) or (-self.arena.scale - 1, self.arena.scale + 1)
        if least >= high or least == most:
            return least
        if most <= low:
            return most
        if (lead := self.estimate(row, turn)) is not None:
            least = most = best = lead if turn.is_black else -lead
        else:
            best = self._expand(row, turn, low, high)
            least, most = best if best > low else least, best if best < high else most
        self._bounds[key] = least, most
        return best

    def _expand(self, row: Row, turn: Turn, low: int, high: int) -> int:
        best, first = -self.arena.scale - 2, self._best.get((row, turn))
        steps = self.steps(row, turn)
        self.spend(len(steps) // 8)
        for step in chain([first], (each for each in steps if each != first)) if first else steps:
            value = self.value_of(row, turn, step, max(low, best), high)
            if value > best:
                best = value
                if best > low:
                    self._best[row, turn] = step
                if best >= high:
                    break
        return best
