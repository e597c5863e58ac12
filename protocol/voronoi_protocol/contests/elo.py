"""Logistic Elo with 95% intervals. The unit of evidence is the pair, whose games are not
independent: they share an opening, and colour decides most of them.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean

from .results import PairResult
from .standings import by_key

PAIR_SCORES = (0.0, 0.25, 0.5, 0.75, 1.0)
"""The share of a pair's two points, for each of the five counts."""

Z95 = NormalDist().inv_cdf(0.975)
_PER_LOGIT = 400 / math.log(10)
_Evidence = dict[str, list[tuple[str, float]]]  # each entrant's opponent and share, pair by pair


@dataclass(frozen=True, slots=True)
class Elo:
    """An estimate and its 95% interval. Any of the three may be infinite."""

    value: float
    low: float
    high: float

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2


def pair_counts(results: Iterable[PairResult], name: str) -> list[int]:
    """How many contested pairs gave `name` 0, 1/2, 1, 3/2 and 2 points."""
    counts = [0] * len(PAIR_SCORES)
    for result in by_key(results).values():
        if name in result.entrants and result.is_contested:
            counts[result.half_points(name)] += 1
    return counts


def expected_score(elo: float) -> float:
    return (1 + math.tanh(elo / _PER_LOGIT / 2)) / 2


def elo_difference(counts: Sequence[int]) -> Elo:
    """How much stronger the side with these `pair_counts` is than its opponent."""
    pairs = sum(counts)
    if not pairs:
        return Elo(0.0, -math.inf, math.inf)
    score = fmean(PAIR_SCORES, counts)
    if max(counts) == pairs:
        # No spread does not mean certainty: this share of pairs could differ and not have shown.
        unseen = 1 - 0.025 ** (1 / pairs)
        low, high = score * (1 - unseen), 1 - (1 - score) * (1 - unseen)
    else:
        variance = fmean([(each - score) ** 2 for each in PAIR_SCORES], counts)
        reach = Z95 * math.sqrt(variance / pairs)
        low, high = score - reach, score + reach
    return Elo(_elo(score), _elo(low), _elo(high))


def fit_ratings(results: Iterable[PairResult]) -> dict[str, Elo]:
    """Ratings with mean 0 that best explain the contested pairs (Bradley–Terry).

    They allow for whom each entrant met. Everyone is also given one level pair against an average
    opponent, which keeps a perfect score finite. An interval takes the others' ratings as known.
    """
    evidence: _Evidence = {}
    for _, result in sorted(by_key(results).items()):
        if result.is_contested:
            for name, other in result.entrants, result.entrants[::-1]:
                evidence.setdefault(name, []).append((other, result.half_points(name) / 4))
    ratings = _fit(evidence)
    centre = fmean(ratings.values()) if ratings else 0.0
    fitted = {}
    for name, pairs in evidence.items():
        level = expected_score(ratings[name])
        spread, slope = 0.25, level * (1 - level)  # the extra pair, as uncertain as a pair can be
        for other, share in pairs:
            expected = expected_score(ratings[name] - ratings[other])
            spread += (share - expected) ** 2
            slope += expected * (1 - expected)
        value, margin = ratings[name] - centre, Z95 * _PER_LOGIT * math.sqrt(spread) / slope
        fitted[name] = Elo(value, value - margin, value + margin)
    return fitted


def _fit(evidence: _Evidence) -> dict[str, float]:
    """Newman's form of Zermelo's iteration, on strengths of 10 ** (Elo / 400)."""
    totals: dict[str, dict[str, tuple[float, float]]] = {name: {} for name in evidence}
    for name, pairs in evidence.items():
        for other, share in pairs:
            won, lost = totals[name].get(other, (0.0, 0.0))
            totals[name][other] = won + share, lost + 1 - share
    strengths = dict.fromkeys(evidence, 1.0)
    for _ in range(1000):
        change = 0.0
        for name, own in strengths.items():
            up = down = 0.5 / (own + 1)
            for other, (won, lost) in totals[name].items():
                up += won * strengths[other] / (own + strengths[other])
                down += lost / (own + strengths[other])
            strengths[name] = up / down
            change = max(change, abs(math.log(up / down / own)))
        if change < 1e-6:
            break
    return {name: _PER_LOGIT * math.log(strength) for name, strength in strengths.items()}


def _elo(score: float) -> float:
    if not 0 < score < 1:
        return math.copysign(math.inf, score - 0.5)
    return _PER_LOGIT * math.log(score / (1 - score))
