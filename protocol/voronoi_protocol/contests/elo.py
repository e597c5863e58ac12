"""Logistic Elo with 95% confidence intervals.

The unit of evidence is the pair, because its two games are not independent: they share an opening,
and colour decides most of them.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean

from .results import PairResult
from .standings import by_key

PAIR_SCORES = (0.0, 0.25, 0.5, 0.75, 1.0)
"""The five possible scores of a pair, as parts of its two points, in the order of `pair_counts`."""

Z95 = NormalDist().inv_cdf(0.975)
_ELO_PER_LOGIT = 400 / math.log(10)
_PairsByEntrant = dict[str, list[tuple[str, float]]]  # the opponent and the score in each pair


@dataclass(frozen=True, slots=True)
class Elo:
    """An Elo estimate `value`, with its 95% interval from `low` to `high`. Each may be infinite."""

    value: float
    low: float
    high: float

    @property
    def margin(self) -> float:
        """Half the width of the 95% interval."""
        return (self.high - self.low) / 2


def pair_counts(results: Iterable[PairResult], name: str) -> list[int]:
    """Count the pairs of games in which `name` scored 0, 1/2, 1, 3/2 and 2, in that order.

    Byes, and pairs with an absent player or a game with no outcome, are left out.
    """
    counts = [0] * len(PAIR_SCORES)
    for result in by_key(results).values():
        if name in result.entrants and result.is_contested:
            counts[result.half_points(name)] += 1
    return counts


def expected_score(elo: float) -> float:
    """Return the mean score, from 0 to 1, of a player who is `elo` stronger than the opponent."""
    return (1 + math.tanh(elo / _ELO_PER_LOGIT / 2)) / 2


def elo_difference(counts: Sequence[int]) -> Elo:
    """Estimate how many Elo stronger than its opponent a player is, from its `pair_counts`."""
    pairs = sum(counts)
    if not pairs:
        return Elo(0.0, -math.inf, math.inf)
    score = fmean(PAIR_SCORES, counts)
    if max(counts) == pairs:
        # No spread does not mean certainty: this share of pairs could differ unobserved.
        unseen = 1 - 0.025 ** (1 / pairs)
        low, high = score * (1 - unseen), 1 - (1 - score) * (1 - unseen)
    else:
        variance = fmean([(each - score) ** 2 for each in PAIR_SCORES], counts)
        margin = Z95 * math.sqrt(variance / pairs)
        low, high = score - margin, score + margin
    return Elo(_score_to_elo(score), _score_to_elo(low), _score_to_elo(high))


def fit_ratings(results: Iterable[PairResult]) -> dict[str, Elo]:
    """Return each entrant's Elo, with a mean of 0, by a Bradley–Terry fit to the contested pairs.

    The fit allows for whom each entrant met, and leaves out anyone with no contested pair. Everyone
    is also given one tied pair against an average opponent, which keeps a perfect score finite.
    Each interval treats the other entrants' ratings as known.
    """
    evidence: _PairsByEntrant = {}
    for _, result in sorted(by_key(results).items()):
        if result.is_contested:
            for name, other in result.entrants, result.entrants[::-1]:
                evidence.setdefault(name, []).append((other, result.half_points(name) / 4))
    ratings = _fit_bradley_terry(evidence)
    mean = fmean(ratings.values()) if ratings else 0.0
    fitted = {}
    for name, pairs in evidence.items():
        level = expected_score(ratings[name])
        spread, slope = 0.25, level * (1 - level)  # the extra pair, as uncertain as a pair can be
        for other, share in pairs:
            expected = expected_score(ratings[name] - ratings[other])
            spread += (share - expected) ** 2
            slope += expected * (1 - expected)
        value, margin = ratings[name] - mean, Z95 * _ELO_PER_LOGIT * math.sqrt(spread) / slope
        fitted[name] = Elo(value, value - margin, value + margin)
    return fitted


def _fit_bradley_terry(evidence: _PairsByEntrant) -> dict[str, float]:
    """Return the Elo that best fits each entrant's pairs, by Newman's form of Zermelo's iteration.

    The iteration works on strengths, which are 10 ** (Elo / 400).
    """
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
    return {name: _ELO_PER_LOGIT * math.log(strength) for name, strength in strengths.items()}


def _score_to_elo(score: float) -> float:
    """Return the Elo difference that gives a mean score. It is infinite at 0 and 1, and beyond."""
    if not 0 < score < 1:
        return math.copysign(math.inf, score - 0.5)
    return _ELO_PER_LOGIT * math.log(score / (1 - score))
