"""The axes and lines of the report's charts, which the HTML template draws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from voronoi_protocol.contests import elo_difference

from ..offline.outcome import Outcome, Row

_XY = tuple[float, float]
_MAX_SAMPLES = 300
_NAMED_LINES = 6


@dataclass(frozen=True, slots=True)
class Axis:
    """A chart's axis, from `low` to `high`, with a tick every `step`."""

    low: float
    high: float
    step: float

    @classmethod
    def over(cls, values: Sequence[float], least_step: float = 1) -> Self:
        """Return an axis that covers 0 and every finite value, with about six round steps."""
        finite = [0, *(value for value in values if math.isfinite(value))]
        rough = max((max(finite) - min(finite)) / 6, least_step)
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
        low = math.floor(min(finite) / step) * step
        return cls(low, max(math.ceil(max(finite) / step) * step, low + step), step)

    @property
    def ticks(self) -> list[float]:
        return [self.low + i * self.step for i in range(round(self.span / self.step) + 1)]

    @property
    def span(self) -> float:
        return self.high - self.low

    def percent(self, value: float) -> float:
        """Return how far along the axis a value lies, as a percentage clamped to 0 and 100."""
        return round(100 * (min(max(value, self.low), self.high) - self.low) / self.span, 2)


class Series(NamedTuple):
    """One line of a chart. `style` has its CSS classes, and `points` are in the axes' units."""

    label: str
    style: str
    points: Sequence[_XY]


class Chart(NamedTuple):
    title: str
    x_label: str
    x: Axis
    y: Axis
    lines: list[Series]

    def path(self, line: Series) -> str:
        """Format a line as an SVG `points` attribute, in percentages of the two axes."""
        return " ".join(f"{self.x.percent(x)},{self.y.percent(y)}" for x, y in line.points)


def charts(summary: Outcome, rows: list[Row]) -> list[Chart]:
    """Return the report's line charts: a duel's Elo and SPRT, or a tournament's points."""
    if summary.terms.is_duel:
        return _duel_charts(summary)
    return [_points_chart(summary, rows)] if summary.results else []


def elo_axis(rows: list[Row]) -> Axis:
    """Return the axis on which the standings plot each entrant's Elo interval.

    Bots that mostly forfeit are left off the scale, or they would squeeze the rest together.
    """
    working = [row for row in rows if 2 * row.tally.forfeits < row.tally.games] or rows
    elos = [row.elo for row in working if row.elo]
    return Axis.over([end for elo in elos for end in (elo.low, elo.value, elo.high)], 10)


def _duel_charts(summary: Outcome) -> list[Chart]:
    """Return charts of a duel's Elo, and of its SPRT if any, pair by pair. Under 2 pairs, none."""
    first, test = summary.terms.names[0], summary.terms.sprt
    contested = [result for result in summary.results if result.is_contested]
    total, counts, history = len(contested), [0] * 5, []
    for number, result in enumerate(contested, 1):
        counts[result.half_points(first)] += 1
        if number == total or number % (total // _MAX_SAMPLES + 1) == 0:
            history.append((number, counts.copy()))
    if total < 2:
        return []
    x, elos = Axis.over([total]), [(number, elo_difference(past)) for number, past in history]
    later = elos[len(elos) // 5 :]  # the first few swing too widely to set the scale
    y = Axis.over([end for _, e in later for end in (e.low, e.value, e.high)], 10)
    band = [*((n, e.high) for n, e in elos), *((n, e.low) for n, e in reversed(elos))]
    lines = [
        Series("95% interval", "band", band),
        Series("Elo", "s0", [(n, e.value) for n, e in elos]),
    ]
    found = [Chart(f"Elo of {first}, as the pairs came in", "pairs", x, y, lines)]
    if test:
        ratios = [(0, 0.0), *((number, test.llr(past)) for number, past in history)]
        lines = [
            Series("Accept H1", "s2 dashed", [(0, test.bounds[1]), (x.high, test.bounds[1])]),
            Series("Accept H0", "s1 dashed", [(0, test.bounds[0]), (x.high, test.bounds[0])]),
            Series("Log-likelihood ratio", "s0", ratios),
        ]
        y = Axis.over([value for line in lines for _, value in line.points])
        found.append(Chart("The sequential test", "pairs", x, y, lines))
    return found


def _points_chart(summary: Outcome, rows: list[Row]) -> Chart:
    """Return a chart of each entrant's points by round, or by pair where there are no rounds."""
    format = summary.terms.format
    by_leg = format == "gauntlet"
    by_pair_count = format == "arena" or summary.results[0].key.startswith("0.")
    tracks: dict[str, list[_XY]] = {row.name: [(0, 0)] for row in rows}
    for result in summary.results:
        for name in result.entrants:
            last, points = tracks[name][-1]
            step = last + 1 if by_pair_count else int(result.key.split(".")[2 * by_leg])
            if last == step:
                tracks[name].pop()
            elif last < step - 1:  # the entrant sat a round out
                tracks[name].append((step - 1, points))
            tracks[name].append((step, points + float(result.tally(name).points)))
    lines = [
        Series(name, f"s{place}" if place < _NAMED_LINES else "rest", track)
        for place, (name, track) in enumerate(tracks.items())
    ]
    x, y = (Axis.over([track[-1][i] for track in tracks.values()]) for i in (0, 1))
    unit = "pair" if by_leg or by_pair_count else "round"
    return Chart(f"Points after each {unit}", f"{unit}s", x, y, lines[::-1])
