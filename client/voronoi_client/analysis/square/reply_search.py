"""Alpha-beta search on the square, where a move is any of a continuum.

The replies that are tried are the peaks of the gain. Most of them outlast a move, so a position
inherits them from the one before, and searches again only in the cells that are new.
"""

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from voronoi_protocol import Color, opponent

from .peaks import Peak, by_gain, climb, distinct_peaks, rank_by_gain, starts_in_cell
from .tiling import Tiling, area_taken

KEPT_THREATS = 8

_WIDTH = 4  # replies searched in each position
_STEPS = 3  # of gradient ascent for each reply
_BRANCHING_COST = 3  # what finding the replies costs, in boards evaluated

# The weights are rounded from a least-squares fit of final shares, over games of near-greedy play.
_NEXT_GAIN, _LAST_BUT_ONE_GAIN = 0.58, 0.8
_SAFE_CELL, _SMALL_CELL_DISCOUNT = 1.5, 0.75
_CELLS_AT_THE_END, _CELLS_WITH_ALL_TO_PLAY = 0.7, 2.0


class Threats(NamedTuple):
    """A side's good places, best first, as found when its opponent had `cells` cells."""

    places: list[complex]
    cells: int


class ReplySearch:
    """An alpha-beta search of the square, in which the sides alternate single points."""

    def __init__(self, n: int) -> None:
        self._points = 2 * n
        self._last_best_reply: list[complex] = []  # tried first
        self.work = 0
        """How many boards have been evaluated, with each branching counted as a few."""

    def value(
        self,
        tiling: Tiling,
        mover: Color,
        threats: Mapping[Color, Threats],
        depth: int,
        alpha: float,
        beta: float,
    ) -> float:
        """Estimate the mover's final share less a half, searching `depth` points ahead.

        A result of `beta` or more is only a lower bound.
        """
        if depth == 0:
            return self._evaluate(tiling, mover, threats[mover], beta)
        self.work += _BRANCHING_COST
        rival = opponent(mover)
        theirs = tiling.tiles_of[rival]
        starts = rank_by_gain(theirs, self._starts(tiling, mover, threats[mover]))
        starts = distinct_peaks(starts, tiling.sites, KEPT_THREATS)
        if not starts:  # the board is too crowded for any place that we know of
            return self._evaluate(tiling, mover, threats[mover], beta)
        peaks = [climb(theirs, tiling, place, _STEPS) for _, place in starts[:_WIDTH]]
        peaks.sort(key=by_gain, reverse=True)
        found = Threats([place for _, place in peaks + starts[_WIDTH:]], len(theirs))
        best, threats = -inf, {**threats, mover: found}
        for _, place in peaks:
            after = tiling.after(place, mover)
            value = -self.value(after, rival, threats, depth - 1, -beta, -max(alpha, best))
            if (best := max(best, value)) >= beta:
                break
        return best

    def _evaluate(self, tiling: Tiling, mover: Color, threats: Threats, beta: float) -> float:
        """Estimate the mover's final share less a half, without searching ahead.

        It adds the present share, how much of that is likely to last, and part of the next gain.
        """
        self.work += 1
        left = self._points - len(tiling.tiles)
        value, weight = tiling.share(mover) - 0.5, 1.0
        if left > 1:
            lead = self._lasting_area(tiling, mover) - self._lasting_area(tiling, opponent(mover))
            value += lead / 2 * (_CELLS_AT_THE_END + _CELLS_WITH_ALL_TO_PLAY * left / self._points)
            weight = _LAST_BUT_ONE_GAIN if left == 3 else _NEXT_GAIN
        if left > 2:  # nearer the end, an overlooked reply costs too much
            threats = Threats(threats.places[:_WIDTH], threats.cells)
        gain = self._best_gain(tiling, mover, threats, enough=(beta - value) / weight)
        return value + weight * gain

    def _lasting_area(self, tiling: Tiling, color: Color) -> float:
        """Return a heuristic measure of how much of a side's area will last to the end.

        Area counts most in a cell that is above the final average, but too small to be worth
        cutting.
        """
        average = 1 / self._points
        safe, total = _SAFE_CELL * average, 0.0
        for tile in tiling.tiles_of[color]:
            area = tile.area
            total += safe if area > safe else area
            total -= _SMALL_CELL_DISCOUNT * (average if area > average else area)
        return total

    def _best_gain(self, tiling: Tiling, mover: Color, threats: Threats, enough: float) -> float:
        """Return the most area that the mover's next point takes, stopping once it is `enough`."""
        theirs = tiling.tiles_of[opponent(mover)]
        best: Peak | None = None
        threats = Threats(self._last_best_reply + threats.places, threats.cells)
        for place in self._starts(tiling, mover, threats):
            gain = area_taken(theirs, place)[0]
            if best is None or gain > best[0]:
                best = gain, place
                if gain >= enough:
                    break
        if best is None:
            return 0.0
        if best[0] < enough:
            best = climb(theirs, tiling, best[1], _STEPS)
        self._last_best_reply = [best[1]]
        return best[0]

    def _starts(self, tiling: Tiling, mover: Color, threats: Threats) -> Iterator[complex]:
        """Yield legal positions for the mover to try: first the good ones found earlier, `threats`.

        Then come promising positions in the cells that the opponent has gained since.
        """
        legal, sites = tiling.legal, tiling.sites
        new = tiling.tiles_of[opponent(mover)][threats.cells :]
        for starts in (threats.places, *(starts_in_cell(tile, legal.radius) for tile in new)):
            for start in starts:
                if (place := legal.nearest(start, sites)) is not None:
                    yield place
