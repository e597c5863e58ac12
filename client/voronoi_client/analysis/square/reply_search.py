"""Alpha-beta search on the square, where a move is any of a continuum.

The replies that are tried are the peaks of the gain. Most of them outlast a move, so a position
inherits them from the one before, and looks afresh only in the cells that are new.
"""

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from voronoi_protocol import Color, opponent

from .legal_places import Room
from .peaks import Peak, apart, by_gain, climb, ranked, starts_in
from .tiling import Tiling, taken

KEPT_THREATS = 8

_WIDTH = 4  # replies searched in each position
_STEPS = 3  # of the climb to each
_BRANCHING_COST = 3  # what finding them costs, in positions judged

# The weights are rounded from a least-squares fit of final shares, over games of near-greedy play.
_NEXT_GAIN, _LAST_BUT_ONE_GAIN = 0.58, 0.8
_SAFE_CELL, _SMALL_CELL_DISCOUNT = 1.5, 0.75
_CELLS_AT_THE_END, _CELLS_WITH_ALL_TO_PLAY = 0.7, 2.0


class Threats(NamedTuple):
    """A side's good places, best first, as found when its opponent had `cells` cells."""

    places: list[complex]
    cells: int


class Lookahead:
    """Values for the side to move, as about its final share less a half. Sides take turns."""

    def __init__(self, room: Room, n: int) -> None:
        self._room, self._points = room, 2 * n
        self._refutation: list[complex] = []  # the last best reply, which is tried first
        self.work = 0
        """How many positions have been judged."""

    def value(
        self,
        tiling: Tiling,
        mover: Color,
        threats: Mapping[Color, Threats],
        depth: int,
        alpha: float = -inf,
        beta: float = inf,
    ) -> float:
        """With `depth` points searched before the judgement. From `beta` up it is a lower bound."""
        if depth == 0:
            return self._judge(tiling, mover, threats[mover], beta)
        self.work += _BRANCHING_COST
        rival, sites = opponent(mover), tiling.sites
        theirs = tiling.of[rival]
        starts = ranked(theirs, self._starts(tiling, mover, threats[mover]))
        starts = apart(starts, sites, KEPT_THREATS)
        if not starts:  # the board is too crowded for any place that we know of
            return self._judge(tiling, mover, threats[mover], beta)
        peaks = [climb(theirs, sites, self._room, place, _STEPS) for _, place in starts[:_WIDTH]]
        peaks.sort(key=by_gain, reverse=True)
        found = Threats([place for _, place in peaks + starts[_WIDTH:]], len(theirs))
        best, threats = -inf, {**threats, mover: found}
        for _, place in peaks:
            after = tiling.after(place, mover)
            best = max(
                best, -self.value(after, rival, threats, depth - 1, -beta, -max(alpha, best))
            )
            if best >= beta:
                break
        return best

    def _judge(self, tiling: Tiling, mover: Color, threats: Threats, beta: float) -> float:
        """The share, how much of it is likely to last, and a part of the mover's best gain."""
        self.work += 1
        left = self._points - len(tiling.tiles)
        value, weight = tiling.share(mover) - 0.5, 1.0
        if left > 1:
            lead = self._lasting(tiling, mover) - self._lasting(tiling, opponent(mover))
            value += lead / 2 * (_CELLS_AT_THE_END + _CELLS_WITH_ALL_TO_PLAY * left / self._points)
            weight = _LAST_BUT_ONE_GAIN if left == 3 else _NEXT_GAIN
        if left > 2:  # nearer the end, an overlooked reply costs too much
            threats = Threats(threats.places[:_WIDTH], threats.cells)
        gain = self._best_gain(tiling, mover, threats, enough=(beta - value) / weight)
        return value + weight * gain

    def _lasting(self, tiling: Tiling, color: Color) -> float:
        """Area counts most in a cell above the final average but too small to be worth cutting."""
        average = 1 / self._points
        safe, total = _SAFE_CELL * average, 0.0
        for tile in tiling.of[color]:
            area = tile.area
            total += safe if area > safe else area
            total -= _SMALL_CELL_DISCOUNT * (average if area > average else area)
        return total

    def _best_gain(self, tiling: Tiling, mover: Color, threats: Threats, enough: float) -> float:
        theirs = tiling.of[opponent(mover)]
        best: Peak | None = None
        threats = Threats(self._refutation + threats.places, threats.cells)
        for place in self._starts(tiling, mover, threats):
            gain = taken(theirs, place)[0]
            if best is None or gain > best[0]:
                best = gain, place
                if gain >= enough:
                    break
        if best is None:
            return 0.0
        if best[0] < enough:
            best = climb(theirs, tiling.sites, self._room, best[1], _STEPS)
        self._refutation = [best[1]]
        return best[0]

    def _starts(self, tiling: Tiling, mover: Color, threats: Threats) -> Iterator[complex]:
        room, sites = self._room, tiling.sites
        new = tiling.of[opponent(mover)][threats.cells :]
        for starts in (threats.places, *(starts_in(tile, room) for tile in new)):
            for start in starts:
                if (place := room.near(start, sites)) is not None:
                    yield place
