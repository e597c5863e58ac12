"""Whether one entrant's lead over another is more than chance, and what would settle it.

The evidence is the difference in their points wherever they had the same task. Games from one
opening go together, since an opening can suit a bot, so it is the openings that are counted.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean, variance
from typing import Self

from .elo import Z95
from .results import PairResult

_Z_POWER = NormalDist().inv_cdf(0.8)


@dataclass(frozen=True, slots=True)
class Lead:
    """For each opening, how many more points the leader took than its rival in each like pair."""

    openings: Sequence[Sequence[float]]

    @classmethod
    def of(cls, format: str, results: Iterable[PairResult], leader: str, rival: str) -> Self:
        """A round robin compares the two opponent by opponent, and a Swiss round by round.

        In any other format, only the pairs between them count.
        """
        tasks: dict[str, dict[tuple[int, str | None], float]] = {leader: {}, rival: {}}
        turns: Counter[str] = Counter()
        for result in results:
            for name in tasks.keys() & result.entrants:
                turns[name] += 1
                third = next((each for each in result.entrants if each not in tasks), None)
                if format == "swiss":
                    task: tuple[int, str | None] = turns[name], None
                elif format == "round-robin":
                    task = int(result.key.rpartition(".")[2]), third
                elif third is None:
                    task = len(tasks[name]), None
                else:
                    continue
                if result.is_contested:
                    tasks[name][task] = result.half_points(name) / 2
        openings: dict[int, list[float]] = {}
        for task, points in tasks[leader].items():
            if task in tasks[rival]:
                openings.setdefault(task[0], []).append(points - tasks[rival][task])
        return cls(list(openings.values()))

    @property
    def points(self) -> float:
        return sum(map(sum, self.openings))

    @property
    def is_clear(self) -> bool:
        """Whether it passes two tests, each two-sided at 5%.

        Student's t over the openings allows for games that go together. But a few openings can
        agree by luck, so the lead must also beat that of giving each difference a random sign.
        """
        totals = [sum(each) for each in self.openings]
        if len(totals) < 2 or self.points <= 0:
            return False
        step = min(abs(gap) for each in self.openings for gap in each if gap)
        return self.points - step >= Z95 * math.sqrt(self._squares) and (
            self.points >= _t95(len(totals) - 1) * math.sqrt(len(totals) * variance(totals))
        )

    def openings_needed(self, most: int) -> int | None:
        """How many in all would show a lead of this size four times in five, if `most` would."""
        if self.points <= 0:
            return None
        totals = [sum(each) for each in self.openings]
        count, mean = len(totals), fmean(totals)
        spread = math.sqrt(max(self._squares / count, variance(totals) if count > 1 else 0))
        sizes = range(count + 1, most + 1)
        index = bisect_left(
            sizes, True, key=lambda size: mean * size**0.5 >= (_t95(size - 1) + _Z_POWER) * spread
        )
        return sizes[index] if index < len(sizes) else None

    @property
    def _squares(self) -> float:
        return sum(gap * gap for each in self.openings for gap in each)


def _t95(freedom: int) -> float:
    """Student's two-sided 5% point. From 3 degrees of freedom, Fisher's series is within 0.2%."""
    if freedom < 3:
        return (12.706, 4.303)[freedom - 1]
    terms = (Z95, 2.3723, 2.8225, 2.5558, 1.5895)
    return sum(term / freedom**power for power, term in enumerate(terms))
