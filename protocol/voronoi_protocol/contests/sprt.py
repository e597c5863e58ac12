"""The sequential probability ratio test on pairs, which stops a duel once the answer is clear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from .elo import PAIR_SCORES, expected_score
from .errors import InvalidContest

_UNSEEN = 1e-3  # the count given to an outcome that has not come up, so that it stays possible


@dataclass(frozen=True, slots=True)
class Sprt:
    """Is the difference `elo0` (H0) or `elo1` (H1), in logistic Elo?

    `alpha` is the chance of accepting H1 when H0 is true, and `beta` that of the reverse.
    """

    elo0: float
    elo1: float
    alpha: float = 0.05
    beta: float = 0.05

    def __post_init__(self) -> None:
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
        return _log_likelihood(weights, self.elo1) - _log_likelihood(weights, self.elo0)

    def verdict(self, counts: Sequence[int]) -> Literal["H0", "H1"] | None:
        """The hypothesis to accept, or None to play on."""
        (lower, upper), llr = self.bounds, self.llr(counts)
        return "H0" if llr <= lower else "H1" if llr >= upper else None


def _log_likelihood(weights: Sequence[float], elo: float) -> float:
    """Of the likeliest distribution of pair scores whose mean fits `elo`, less a constant.

    That distribution is the observed one with each share divided by 1 + tilt × (score − mean).
    """
    gaps = [score - expected_score(elo) for score in PAIR_SCORES]
    terms = list(zip(weights, gaps, strict=True))
    low, high = -1 / gaps[-1], -1 / gaps[0]
    for _ in range(48):
        tilt = (low + high) / 2
        if sum(weight * gap / (1 + tilt * gap) for weight, gap in terms) > 0:
            low = tilt
        else:
            high = tilt
    return -sum(weight * math.log1p(tilt * gap) for weight, gap in terms)
