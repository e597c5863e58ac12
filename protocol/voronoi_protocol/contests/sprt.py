"""The sequential probability ratio test on pairs, which stops a duel once the answer is clear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, get_args

from ..errors import quoted
from .elo import PAIR_SCORES, expected_score
from .errors import InvalidContest

EloModel = Literal["logistic", "normalized"]

_T_PER_ELO = math.sqrt(2) * math.log(10) / 800  # √2 because a pair is two games
_UNSEEN_COUNT = 1e-3  # for a pair score that has not occurred, so that it stays possible


@dataclass(frozen=True, slots=True)
class Sprt:
    """A sequential probability ratio test of whether an Elo difference is `elo0` or `elo1`.

    Making one with invalid parameters raises `InvalidContest`.

    Attributes:
        elo0: The difference under the hypothesis H0.
        elo1: The difference under the hypothesis H1, which is the larger.
        alpha: The chance of accepting H1 when H0 is true.
        beta: The chance of accepting H0 when H1 is true.
        model: With "logistic", an Elo difference fixes the mean score. With "normalized", it fixes
            the mean's lead over 1/2 in standard deviations, so that a test's length does not depend
            on how often pairs are tied. See Michel Van den Bergh, normalized_elo_practical.pdf at
            cantate.be/Fishtest.
    """

    elo0: float
    elo1: float
    alpha: float = 0.05
    beta: float = 0.05
    model: EloModel = "logistic"

    def __post_init__(self) -> None:
        if self.model not in get_args(EloModel):
            raise InvalidContest(
                f"An SPRT's model is logistic or normalized, not {quoted(self.model)}."
            )
        if not -1000 <= self.elo0 < self.elo1 <= 1000:
            raise InvalidContest(
                "An SPRT needs two Elo differences within ±1000, the smaller first, "
                f"not {self.elo0:g} and {self.elo1:g}."
            )
        if not (0 < self.alpha < 0.5 and 0 < self.beta < 0.5):
            raise InvalidContest(
                "An SPRT's error rates lie between 0 and 0.5, "
                f"not {self.alpha:g} and {self.beta:g}."
            )

    @property
    def bounds(self) -> tuple[float, float]:
        """The log-likelihood ratios at which H0 is accepted, and at which H1 is."""
        return math.log(self.beta / (1 - self.alpha)), math.log((1 - self.beta) / self.alpha)

    def llr(self, counts: Sequence[int]) -> float:
        """Return the generalised log-likelihood ratio that a bot is `elo1` stronger, not `elo0`.

        `counts` are the numbers of pairs of games in which it scored 0, 1/2, 1, 3/2 and 2.
        """
        if not any(counts):
            return 0.0
        weights = [count or _UNSEEN_COUNT for count in counts]
        fit = _fit_logistic if self.model == "logistic" else _fit_normalized
        shares = zip(weights, fit(weights, self.elo1), fit(weights, self.elo0), strict=True)
        return sum(weight * math.log(h1 / h0) for weight, h1, h0 in shares)

    def verdict(self, counts: Sequence[int]) -> Literal["H0", "H1"] | None:
        """Return "H1" to accept that a bot is `elo1` stronger, "H0" for `elo0`, or None to play on.

        `counts` are the numbers of pairs of games in which it scored 0, 1/2, 1, 3/2 and 2.
        """
        (lower, upper), llr = self.bounds, self.llr(counts)
        return "H0" if llr <= lower else "H1" if llr >= upper else None


def _fit_logistic(weights: Sequence[float], elo: float) -> list[float]:
    """Return the most likely distribution of pair scores that has the given logistic Elo."""
    return _fit_constrained(weights, [score - expected_score(elo) for score in PAIR_SCORES])


def _fit_normalized(weights: Sequence[float], elo: float) -> list[float]:
    """Return the most likely distribution of pair scores that has the given normalized Elo.

    Its mean must be 1/2 + t × its standard deviation. That condition is not linear, so it is
    replaced by its tangent at the last fit until the fit converges. Starting from scores of 0 and 1
    that meet the condition keeps every tangent solvable.
    """
    t = elo * _T_PER_ELO
    deviation = 0.5 / math.hypot(1, t)
    mean = 0.5 + t * deviation
    for _ in range(200):
        gaps = [
            score - 0.5 - t * (deviation + (score - mean) ** 2 / deviation) / 2
            for score in PAIR_SCORES
        ]
        shares, last = _fit_constrained(weights, gaps), (mean, deviation)
        mean = fmean(PAIR_SCORES, shares)
        deviation = math.sqrt(fmean([(score - mean) ** 2 for score in PAIR_SCORES], shares))
        if math.dist(last, (mean, deviation)) < 1e-8:
            break
    return shares


def _fit_constrained(weights: Sequence[float], gaps: Sequence[float]) -> list[float]:
    """Return the most likely distribution of pair scores under which `gaps` have a mean of 0.

    `weights` are the observed counts. The answer is the observed distribution with each share
    divided by 1 + tilt × gap. The tilt is found by Newton's method, and by bisection where a step
    would leave the range that keeps every share positive.
    """
    terms = list(zip(weights, gaps, strict=True))
    low, high, tilt = -1 / max(gaps), -1 / min(gaps), 0.0
    for _ in range(100):
        mean = slope = 0.0
        for weight, gap in terms:
            pull = gap / (1 + tilt * gap)
            mean, slope = mean + weight * pull, slope + weight * pull * pull
        if abs(step := mean / slope) <= 1e-14 * (1 + abs(tilt)):
            break
        low, high = (tilt, high) if mean > 0 else (low, tilt)
        tilt = tilt + step if low < tilt + step < high else (low + high) / 2
    total = sum(weights)
    return [weight / total / (1 + tilt * gap) for weight, gap in terms]
