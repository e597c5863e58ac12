"""Alpha-beta search over single points, with Black's exact last batch at the leaves."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction

from ..errors import TooLarge
from .gains import final_lead
from .packing import PackedArena, Row, with_point
from .search_state import SearchState

Step = tuple[int, SearchState]
"""A packed point to place, and the search state that follows it."""


class AlphaBeta(ABC):
    """An alpha-beta search from the row `root`. A subclass says which points are worth trying.

    A value is the final lead of the side to move. Each search node costs one of the `nodes`
    allowed, or more on a large board, so that the budget bounds the time. Once the budget is spent,
    or `is_late()` is true, the search raises `TooLarge`.
    """

    def __init__(
        self, arena: PackedArena, root: Row, nodes: int, is_late: Callable[[], bool]
    ) -> None:
        self.arena, self.root, self.nodes_left, self._is_late = arena, root, nodes, is_late
        self.node_cost = (1 + len(root) // 12) * (1 + arena.scale.bit_length() // 1500)
        self.infinity = arena.scale + 1
        """A value that is larger than any lead."""
        self._bounds: dict[tuple[Row, SearchState], tuple[int, int]] = {}
        self._best_steps: dict[tuple[Row, SearchState], Step] = {}

    @abstractmethod
    def candidate_points(self, row: Row, mover: int) -> list[int]:
        """Return the points, packed as integers, for the search to try next on the board `row`.

        There is at least one, and the most promising comes first.
        """

    def estimate(self, row: Row, state: SearchState) -> int | None:
        """Estimate Black's final lead if the search should stop at the board `row`, else None."""
        return None

    def spend_nodes(self, nodes: int = 1) -> None:
        """Charge search nodes to the budget, and raise `TooLarge` if nodes or time have run out."""
        self.nodes_left -= nodes * self.node_cost
        if self.nodes_left < 0 or self._is_late():
            raise TooLarge("The game is too large to solve with the nodes allowed.")

    def black_share(self, value: int, state: SearchState) -> Fraction:
        """Convert the lead of the side to move into Black's share of the arena."""
        scale = self.arena.scale
        return Fraction(scale + (value if state.is_black else -value), 2 * scale)

    def steps(self, row: Row, state: SearchState) -> list[Step]:
        """Return the search's branches from the board `row`: a point to try, and the next state.

        A point comes twice if its batch may either end with it or go on.
        """
        successors, points = state.successors, self.candidate_points(row, state.is_black)
        return [(point, after) for point in points for after in successors]

    def step_value(self, row: Row, state: SearchState, step: Step, low: int, high: int) -> int:
        """Return the mover's final lead under best play after placing the point in `step`.

        The result is exact if it lies strictly between `low` and `high`, and otherwise a bound.
        """
        point, after = step
        if after.is_black == state.is_black:
            return self.value(with_point(row, point), after, low, high)
        return -self.value(with_point(row, point), after, -high, -low)

    def value(self, row: Row, state: SearchState, low: int, high: int) -> int:
        """Return the final lead of the side to move, under best play.

        The result is exact if it lies strictly between `low` and `high`, and otherwise a bound.
        """
        self.spend_nodes()
        if state.last_batch_size:
            return final_lead(self.arena, row, state.last_batch_size)
        key = row, state
        least, most = self._bounds.get(key) or (-self.infinity, self.infinity)
        if least >= high or least == most:
            return least
        if most <= low:
            return most
        if (lead := self.estimate(row, state)) is not None:
            least = most = best = lead if state.is_black else -lead
        else:
            best = self._search_steps(row, state, low, high)
            least, most = best if best > low else least, best if best < high else most
        self._bounds[key] = least, most
        return best

    def _search_steps(self, row: Row, state: SearchState, low: int, high: int) -> int:
        """Search each next point on the board `row`, and return the mover's best final lead.

        `low` and `high` are the alpha-beta window. The best point of an earlier search is tried
        first.
        """
        best, steps = -self.infinity - 1, self.steps(row, state)
        self.spend_nodes(len(steps) // 8)
        if first := self._best_steps.get((row, state)):
            steps.insert(0, steps.pop(steps.index(first)))
        for step in steps:
            value = self.step_value(row, state, step, best if best > low else low, high)
            if value > best:
                best = value
                if best > low:
                    self._best_steps[row, state] = step
                if best >= high:
                    break
        return best
