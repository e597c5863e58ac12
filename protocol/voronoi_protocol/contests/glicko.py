"""Glicko-2, with the steps numbered as in Glickman's "Example of the Glicko-2 system"."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

_SCALE = 173.7178
_NEWCOMER_DEVIATION = 350.0  # also the most that a deviation can grow to
_TOLERANCE = 1e-6


@dataclass(frozen=True, slots=True)
class Rating:
    """A player's Glicko-2 rating. The defaults are a newcomer's.

    Attributes:
        rating: The estimate of the player's strength.
        deviation: The uncertainty of `rating`, as a standard deviation.
        volatility: How much the strength is expected to change in one rating period.
    """

    rating: float = 1500.0
    deviation: float = _NEWCOMER_DEVIATION
    volatility: float = 0.06


def update_rating(
    player: Rating,
    outcomes: Iterable[tuple[Rating, float]],
    *,
    tau: float = 0.5,
    periods: float = 1.0,
) -> Rating:
    """Return a player's new Glicko-2 rating after some results.

    Each of `outcomes` is an opponent's rating before the result, and the player's score from 0 to
    1. With no outcomes, only the deviation grows. `periods` is the number of rating periods, whole
    or not, since the last update. `tau` limits how fast the volatility changes.
    """
    phi, sigma = player.deviation / _SCALE, player.volatility  # step 2
    information = surprise = 0.0
    for opponent, score in outcomes:  # steps 3 and 4
        weight = 1 / math.sqrt(1 + 3 * (opponent.deviation / _SCALE / math.pi) ** 2)
        lead = weight * (player.rating - opponent.rating) / _SCALE
        expected = 1 / (1 + math.exp(-max(-30.0, min(30.0, lead))))  # never quite 0 or 1
        information += weight**2 * expected * (1 - expected)
        surprise += weight * (score - expected)
    if information:
        sigma = _new_volatility(phi, sigma, 1 / information, surprise / information, tau)
    drifted = phi**2 + periods * sigma**2  # step 6
    variance = 1 / (1 / drifted + information)  # step 7
    deviation = min(_SCALE * math.sqrt(variance), _NEWCOMER_DEVIATION)
    return Rating(player.rating + _SCALE * variance * surprise, deviation, sigma)


def _new_volatility(phi: float, sigma: float, v: float, delta: float, tau: float) -> float:
    """Return the volatility after a rating period: Glickman's step 5, by the Illinois method."""
    start, spread = math.log(sigma**2), phi**2 + v

    def f(x: float) -> float:
        """Return Glickman's f(x), whose root is the logarithm of the new volatility squared."""
        grown = spread + math.exp(x)
        return math.exp(x) * (delta**2 - grown) / (2 * grown**2) - (x - start) / tau**2

    a = start
    if delta**2 > spread:
        b = math.log(delta**2 - spread)
    else:
        b = start - tau
        while f(b) < 0:
            b -= tau
    f_a, f_b = f(a), f(b)
    while abs(b - a) > _TOLERANCE:
        c = a + (a - b) * f_a / (f_b - f_a)
        f_c = f(c)
        a, f_a = (b, f_b) if f_c * f_b <= 0 else (a, f_a / 2)
        b, f_b = c, f_c
    return math.exp(a / 2)
