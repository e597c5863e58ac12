"""Choosing a point by looking ahead: many contenders are judged roughly, and ever fewer deeply."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isqrt, log
from operator import attrgetter
from random import Random

from voronoi_protocol import Color, opponent

from .legal_places import Room
from .peaks import apart, climbed, ranked_starts
from .reply_search import KEPT_THREATS, Lookahead, Threats
from .tiling import Tiling

_BLOCKS = 3  # of the opponent's best places, which are worth taking first
_POSITIONS_FOR_A_REPLY, _GROWTH = 32, 8  # each further point of depth takes so many times as many
_SHALLOW_PART = 0.35


@dataclass(slots=True)
class _Contender:
    """`spread` is how far to move it next, as a part of its distance from the nearest point."""

    place: complex
    value: float = -inf
    spread: float = 0.4


_by_value = attrgetter("value")


class Contenders:
    """One choice of a point, which judges about `positions` positions unless it `is_late` first."""

    def __init__(
        self,
        tiling: Tiling,
        room: Room,
        color: Color,
        n: int,
        positions: int,
        is_late: Callable[[], bool],
        rng: Random,
    ) -> None:
        self._tiling, self._room, self._color, self._n = tiling, room, color, n
        self._positions, self._is_late, self._rng = positions, is_late, rng
        self._lookahead = Lookahead(room, n)
        self._threats: dict[Color, Threats] = {}

    def best_place(self) -> complex:
        field = [_Contender(place) for place in self._places()]
        deepest, kept = self._deepest(), 1 + isqrt(self._positions // 8)
        for depth in range(deepest + 1):
            field = self._race(field, depth, kept)
            if depth < deepest:
                self._refine(field, depth, self._positions * _SHALLOW_PART * (depth + 1) / deepest)
                kept = -(-kept // 2)
        while len(field) > 1:  # an equal part of the budget each time that the field is halved
            work, halvings = self._lookahead.work, (len(field) - 1).bit_length()
            self._refine(field, deepest, work + (self._positions - work) / (halvings + 1))
            del field[-(len(field) // 2) :]
        self._refine(field, deepest, self._positions)
        return field[0].place

    def _places(self) -> list[complex]:
        """The best gains, the opponent's best, and then every other start."""
        tiling, room, color, sites = self._tiling, self._room, self._color, self._tiling.sites
        starts, peaks = {}, {}
        for side in (color, opponent(color)):
            starts[side] = ranked_starts(tiling, room, side, self._is_late)
            peaks[side] = climbed(tiling, room, side, starts[side], KEPT_THREATS, self._is_late)
            places = [place for _, place in peaks[side]]
            self._threats[side] = Threats(places, len(tiling.of[opponent(side)]))
        count = 1 + self._positions // 8
        if not tiling.of[opponent(color)]:
            return [room.anywhere(sites, self._rng) for _ in range(min(count, 100))]
        known = peaks[color] + peaks[opponent(color)][:_BLOCKS] + starts[color]
        return [place for _, place in apart(known, sites, count)]

    def _deepest(self) -> int:
        """As the budget allows, and no further than the sides can take turns."""
        own = self._n - len(self._tiling.of[self._color]) - 1
        theirs = self._n - len(self._tiling.of[opponent(self._color)])
        afforded = int(log(max(1, self._positions / _POSITIONS_FOR_A_REPLY * _GROWTH), _GROWTH))
        return min(afforded, 2 * min(own, theirs) + (theirs > own) - 1)

    def _race(self, field: list[_Contender], depth: int, kept: int) -> list[_Contender]:
        """The best few at this depth. If time runs out, they are the best of the first ones."""
        leaders: list[_Contender] = []
        for contender in field:
            if self._is_late():
                break
            bar = leaders[-1].value if len(leaders) == kept else -inf
            contender.value = self._value(contender.place, depth, bar)
            leaders = sorted([*leaders, contender], key=_by_value, reverse=True)[:kept]
        return leaders or field[:1]

    def _refine(self, field: list[_Contender], depth: int, until: float) -> None:
        """Move each at random, and keep the moves that help. The value has no useful gradient."""
        sites, gauss, tries = self._tiling.sites, self._rng.gauss, 0
        while max(tries, self._lookahead.work) < until and not self._is_late():
            contender = field[tries % len(field)]
            tries += 1
            distance = min([abs(contender.place - site) for site in sites], default=0.5)
            step = complex(gauss(0, 1), gauss(0, 1)) * contender.spread * distance
            place = self._room.near(contender.place + step, sites)
            if place is None or place == contender.place:
                continue
            if (value := self._value(place, depth, contender.value)) > contender.value:
                contender.place, contender.value = place, value
                contender.spread *= 1.2
            elif (spread := contender.spread * 0.88) > 0.02:
                contender.spread = spread
            else:  # it is on its summit, so look for a higher one
                contender.spread = 0.6
        field.sort(key=_by_value, reverse=True)

    def _value(self, place: complex, depth: int, bar: float) -> float:
        """Up to `bar`, it is only an upper bound."""
        after, rival = self._tiling.after(place, self._color), opponent(self._color)
        return -self._lookahead.value(after, rival, self._threats, depth, -inf, -bar)
