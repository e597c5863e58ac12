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

_T_PER_ELO = math.sqrt(2) * math.log(10) / 800  # the root, since a pair is two games
_UNSEEN = 1e-3  # the count given to an outcome that has not come up, so that it stays possible


@dataclass(frozen=True, slots=True)
class Sprt:
    """Is the difference `elo0` (H0) or `elo1` (H1), in the Elo of `model`?

    `alpha` is the chance of accepting H1 when H0 is true, and `beta` that of the reverse.

    Logistic Elo fixes the mean score. Normalized Elo fixes its lead over 1/2 in standard
    deviations, so a test's length does not depend on how often pairs end level. See Michel Van den
    Bergh, normalized_elo_practical.pdf at cantate.be/Fishtest.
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
        """The log-likelihood ratios at which H0 and H1 are accepted."""
        return math.log(self.beta / (1 - self.alpha)), math.log((1 - self.beta) / self.alpha)

    def llr(self, counts: Sequence[int]) -> float:
        """The generalised log-likelihood ratio of H1 to H0, from `pair_counts`."""
        if not any(counts):
            return 0.0
        weights = [count or _UNSEEN for count in counts]
        fit = _fit_logistic if self.model == "logistic" else _fit_normalized
        shares = zip(weights, fit(weights, self.elo1), fit(weights, self.elo0), strict=True)
        return sum(weight * math.log(h1 / h0) for weight, h1, h0 in shares)

    def verdict(self, counts: Sequence[int]) -> Literal["H0", "H1"] | None:
        """The hypothesis to accept, or None to play on."""
        (lower, upper), llr = self.bounds, self.llr(counts)
        return "H0" if llr <= lower else "H1" if llr >= upper else None


def _fit_logistic(weights: Sequence[float], elo: float) -> list[float]:
    return _likeliest(weights, [score - expected_score(elo) for score in PAIR_SCORES])


def _fit_normalized(weights: Sequence[float], elo: float) -> list[float]:
    """The likeliest distribution whose mean is 1/2 + t × its standard deviation.

    That condition is not linear, so it is replaced by its tangent at the last fit until the fit
    stands still. Starting from scores of 0 and 1 that meet it keeps every tangent solvable.
    """
    t = elo * _T_PER_ELO
    deviation = 0.5 / math.hypot(1, t)
    mean = 0.5 + t * deviation
    for _ in range(200):
        gaps = [
            score - 0.5 - t * (deviation + (score - mean) ** 2 / deviation) / 2
            for score in PAIR_SCORES
        ]
        shares, last = _likeliest(weights, gaps), (mean, deviation)
        mean = fmean(PAIR_SCORES, shares)
        deviation = math.sqrt(fmean([(score - mean) ** 2 for score in PAIR_SCORES], shares))
        if math.dist(last, (mean, deviation)) < 1e-8:
            break
    return shares


def _likeliest(weights: Sequence[float], gaps: Sequence[float]) -> list[float]:
    """The likeliest distribution of pair scores under which `gaps` have a mean of 0.

    It is the observed one with each share divided by 1 + tilt × gap. The tilt is found by Newton's
    method, and by halving where a step would leave the range that keeps every share positive.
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
