"""Testing whether one entrant's lead over another is more than chance.

The evidence is the difference in their points wherever they had the same task. Games from one
opening are correlated, since an opening can suit a bot, so each opening counts as one sample.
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
    """One entrant's lead over a rival.

    `openings` has a list for each opening. Each number in it is the leader's points in one pair,
    less the rival's points in the comparable pair.
    """

    openings: Sequence[Sequence[float]]

    @classmethod
    def of(cls, format: str, results: Iterable[PairResult], leader: str, rival: str) -> Self:
        """Measure the lead of `leader` over `rival` in the results of a contest of this `format`.

        A round robin compares the two opponent by opponent, and a Swiss round by round. In any
        other format, only the pairs between the two count.
        """
        tasks: dict[str, dict[tuple[int, str | None], float]] = {leader: {}, rival: {}}
        pairs_seen: Counter[str] = Counter()
        for result in results:
            for name in tasks.keys() & result.entrants:
                pairs_seen[name] += 1
                third = next((each for each in result.entrants if each not in tasks), None)
                if format == "swiss":
                    task: tuple[int, str | None] = pairs_seen[name], None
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
        """How many more contest points the leader scored than the rival, in the games compared."""
        return sum(map(sum, self.openings))

    @property
    def is_clear(self) -> bool:
        """Whether the lead is statistically significant, by two tests that are two-sided at 5%.

        Student's t-test over the openings allows for correlated games. But a few openings can agree
        by luck, so the lead must also beat what giving each difference a random sign would produce.
        """
        totals = [sum(each) for each in self.openings]
        if len(totals) < 2 or self.points <= 0:
            return False
        step = min(abs(gap) for each in self.openings for gap in each if gap)
        return self.points - step >= Z95 * math.sqrt(self._sum_of_squares) and (
            self.points >= _t95(len(totals) - 1) * math.sqrt(len(totals) * variance(totals))
        )

    def openings_needed(self, most: int) -> int | None:
        """Return how many openings in all would make a lead of this size clear, with 80% power.

        Return None if there is no lead, or if it would take more than `most`.
        """
        if self.points <= 0:
            return None
        totals = [sum(each) for each in self.openings]
        count, mean = len(totals), fmean(totals)
        spread = math.sqrt(max(self._sum_of_squares / count, variance(totals) if count > 1 else 0))
        sizes = range(count + 1, most + 1)
        index = bisect_left(
            sizes, True, key=lambda size: mean * size**0.5 >= (_t95(size - 1) + _Z_POWER) * spread
        )
        return sizes[index] if index < len(sizes) else None

    @property
    def _sum_of_squares(self) -> float:
        """The sum of the squared score differences between leader and rival, one for each pair.

        It is the variance that the lead would have if each difference had a random sign.
        """
        return sum(gap * gap for each in self.openings for gap in each)


def _t95(freedom: int) -> float:
    """Return the two-sided 5% critical value of Student's t for `freedom` degrees of freedom.

    From 3 degrees of freedom it uses Fisher's series, which is within 0.2%.
    """
    if freedom < 3:
        return (12.706, 4.303)[freedom - 1]
    terms = (Z95, 2.3723, 2.8225, 2.5558, 1.5895)
    return sum(term / freedom**power for power, term in enumerate(terms))
