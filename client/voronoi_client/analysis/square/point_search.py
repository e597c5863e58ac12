"""Choosing a point on the square: many contenders are searched shallowly, and ever fewer deeply."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isqrt, log
from operator import attrgetter
from random import Random

from voronoi_protocol import Color, opponent

from .peaks import climb_starts, distinct_peaks, ranked_starts
from .reply_search import KEPT_THREATS, ReplySearch, Threats
from .tiling import Tiling

_BLOCKING_PLACES = 3  # how many of the opponent's best places to consider taking first
_BUDGET_FOR_A_REPLY = 32
_GROWTH = 8  # the factor in the budget for each further point of depth
_SHALLOW_PART = 0.35  # of the budget, for all depths but the deepest
_IsLate = Callable[[], bool]


@dataclass(slots=True)
class _Contender:
    """A place that may be played, with its latest search value.

    `spread` is how far to move it next, as a fraction of its distance from the nearest site.
    """

    place: complex
    value: float = -inf
    spread: float = 0.4


_by_value = attrgetter("value")


class PointSearch:
    """A search for a side's next point, of about `budget` boards, which stops once `is_late()`."""

    def __init__(
        self, tiling: Tiling, color: Color, n: int, budget: int, is_late: _IsLate, rng: Random
    ) -> None:
        self._tiling, self._color, self._n = tiling, color, n
        self._budget, self._is_late, self._rng = budget, is_late, rng
        self._replies = ReplySearch(n)
        self._threats: dict[Color, Threats] = {}

    def best_place(self) -> complex:
        """Return the best legal position found for the next point."""
        contenders = [_Contender(place) for place in self._starting_places()]
        deepest, kept = self._most_depth(), 1 + isqrt(self._budget // 8)
        for depth in range(deepest + 1):
            contenders = self._shortlist(contenders, depth, kept)
            if depth < deepest:
                until = self._budget * _SHALLOW_PART * (depth + 1) / deepest
                self._refine(contenders, depth, until)
                kept = -(-kept // 2)
        while len(contenders) > 1:  # each halving gets an equal part of the budget
            work, halvings = self._replies.work, (len(contenders) - 1).bit_length()
            self._refine(contenders, deepest, work + (self._budget - work) / (halvings + 1))
            del contenders[-(len(contenders) // 2) :]
        self._refine(contenders, deepest, self._budget)
        return contenders[0].place

    def _starting_places(self) -> list[complex]:
        """Return the first candidates for the next point on the square.

        They are where it takes most area, where the opponent's would, and then other promising
        places. Each side's best places are also saved, for the search of replies.
        """
        tiling, color, sites = self._tiling, self._color, self._tiling.sites
        starts, peaks = {}, {}
        for side in (color, opponent(color)):
            starts[side] = ranked_starts(tiling, side, self._is_late)
            peaks[side] = climb_starts(tiling, side, starts[side], KEPT_THREATS, self._is_late)
            places = [place for _, place in peaks[side]]
            self._threats[side] = Threats(places, len(tiling.tiles_of[opponent(side)]))
        count = 1 + self._budget // 8
        if not tiling.tiles_of[opponent(color)]:
            return [tiling.legal.random_place(sites, self._rng) for _ in range(min(count, 100))]
        known = peaks[color] + peaks[opponent(color)][:_BLOCKING_PLACES] + starts[color]
        return [place for _, place in distinct_peaks(known, sites, count)]

    def _most_depth(self) -> int:
        """Return how many replies deep to search, given the budget and the points left to place."""
        own = self._n - len(self._tiling.tiles_of[self._color]) - 1
        theirs = self._n - len(self._tiling.tiles_of[opponent(self._color)])
        afforded = int(log(max(1, self._budget / _BUDGET_FOR_A_REPLY * _GROWTH), _GROWTH))
        return min(afforded, 2 * min(own, theirs) + (theirs > own) - 1)

    def _shortlist(self, contenders: list[_Contender], depth: int, kept: int) -> list[_Contender]:
        """Evaluate each candidate point `depth` replies deep, and return the best `kept` of them.

        Once time is up, the remaining candidates are dropped.
        """
        leaders: list[_Contender] = []
        for contender in contenders:
            if self._is_late():
                break
            threshold = leaders[-1].value if len(leaders) == kept else -inf
            contender.value = self._value(contender.place, depth, threshold)
            leaders = sorted([*leaders, contender], key=_by_value, reverse=True)[:kept]
        return leaders or contenders[:1]

    def _refine(self, contenders: list[_Contender], depth: int, until: float) -> None:
        """Improve the candidate points in place by small random moves, then sort them, best first.

        It stops once the whole search has evaluated about `until` boards. The moves are random
        because the value has no useful gradient.
        """
        sites, gauss, tries = self._tiling.sites, self._rng.gauss, 0
        while max(tries, self._replies.work) < until and not self._is_late():
            contender = contenders[tries % len(contenders)]
            tries += 1
            distance = min([abs(contender.place - site) for site in sites], default=0.5)
            step = complex(gauss(0, 1), gauss(0, 1)) * contender.spread * distance
            place = self._tiling.legal.nearest(contender.place + step, sites)
            if place is None or place == contender.place:
                continue
            if (value := self._value(place, depth, contender.value)) > contender.value:
                contender.place, contender.value = place, value
                contender.spread *= 1.2
            elif (spread := contender.spread * 0.88) > 0.02:
                contender.spread = spread
            else:  # it is at a local maximum, so look further away
                contender.spread = 0.6
        contenders.sort(key=_by_value, reverse=True)

    def _value(self, place: complex, depth: int, threshold: float) -> float:
        """Estimate the mover's final share less a half after `place`, `depth` replies deep.

        A result of `threshold` or less is only an upper bound.
        """
        after, rival = self._tiling.after(place, self._color), opponent(self._color)
        return -self._replies.value(after, rival, self._threats, depth, -inf, -threshold)
