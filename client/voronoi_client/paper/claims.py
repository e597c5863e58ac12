"""Every claim of the paper, in its order, and a later one about the square."""

from fractions import Fraction
from random import Random

from voronoi_protocol import BLACK, WHITE, Rules
from voronoi_protocol.arenas import CURVE_ARENAS

from ..analysis.evaluation import HALF
from . import lemmas, one_round
from .checking import Claim
from .matches import at_least_ties, matches, ties, wins
from .schedules import any_batches, paper_rules

_EPSILON = Fraction(1, 10**12)


def _sweep_rules(rng: Random) -> Rules:
    """Return random rules for the circle that let White place all his points at once."""
    n = rng.randint(2, 8)
    return Rules("circle", n, rng.choice(("free", "mirror", n)), free_opening=True)


def _pincer_rules(rng: Random) -> Rules:
    """Return random rules for the line: each side opens with k points, and then plays singly.

    White can win under these rules, by the strategy that is called the pincer.
    """
    n = rng.randint(2, 8)
    k = rng.choice((2, rng.randint(2, n)))
    return Rules("line", n, [k, k] + [1, 1] * (n - k), free_opening=True)


def _ambush_rules(rng: Random) -> Rules:
    """Return random rules for the line with batches of n − 1, 1, 1 and n − 1 points."""
    n = rng.randint(2, 8)
    return Rules("line", n, [n - 1, 1, 1, n - 1], free_opening=True)


def _grid_rules(rng: Random) -> Rules:
    """Return random rules for the line on a grid that includes every keypoint."""
    n = rng.randint(1, 8)
    return Rules("line", n, any_batches(rng, "line", n), grid=2 * n * rng.choice((1, 2, 3, 5, 500)))


def _touching_rules(rng: Random) -> Rules:
    """Return random rules for the circle or the line in which points may touch."""
    arena, n = rng.choice(CURVE_ARENAS), rng.randint(1, 7)
    return Rules(arena, n, any_batches(rng, arena, n), touching=True)


CLAIMS = (
    Claim(
        "Section 1",
        "On the circle, Black ties by playing antipodes",
        matches(BLACK, lambda rng: Rules("circle", rng.randint(1, 7)), ties, bot="antipode"),
    ),
    Claim(
        "Section 2",
        "With n = 1 the circle is a tie",
        matches(WHITE, lambda rng: Rules("circle", 1), ties, games=50),
    ),
    Claim(
        "Section 2",
        "With n = 1 White wins the line",
        matches(WHITE, lambda rng: Rules("line", 1), wins, games=50),
    ),
    Claim("Section 2", "Batch sequences come in Catalan numbers", lemmas.catalan),
    Claim("Lemma 1", "A lead in points is the same lead in intervals", lemmas.lemma_1),
    Claim("Lemma 2", "A bichromatic key interval is left", lemmas.lemma_2),
    Claim("Lemma 3", "Black breaks every white key interval", lemmas.lemma_3),
    Claim("Lemma 4", "Every black interval is a key interval", lemmas.lemma_4),
    Claim(
        "Theorem 6",
        "Black wins the circle",
        matches(BLACK, lambda rng: paper_rules(rng, "circle"), wins, games=1000),
    ),
    Claim(
        "Section 3",
        "White ties the circle with all n at once",
        matches(WHITE, _sweep_rules, at_least_ties),
    ),
    Claim(
        "Theorem 8",
        "Black wins the line",
        matches(BLACK, lambda rng: paper_rules(rng, "line"), wins, games=1000),
    ),
    Claim(
        "Section 4",
        "White wins the line in batches k, k, 1, 1, ...",
        matches(WHITE, _pincer_rules, wins),
    ),
    Claim(
        "Section 4",
        "Black wins the line in batches n-1, 1, 1, n-1",
        matches(BLACK, _ambush_rules, wins),
    ),
    Claim(
        "Theorem 9",
        "White keeps 1/2 - epsilon, here 10^-12",
        matches(
            WHITE,
            lambda rng: paper_rules(rng, rng.choice(CURVE_ARENAS)),
            lambda share: share >= HALF - _EPSILON,
            epsilon=_EPSILON,
        ),
    ),
    Claim(
        "Section 6",
        "White ties the line with n = 10 on hundredths",
        matches(WHITE, lambda rng: Rules("line", 10, grid=100), at_least_ties),
    ),
    Claim(
        "Section 6",
        "White ties the line on any multiple of 2n steps",
        matches(WHITE, _grid_rules, at_least_ties),
    ),
    Claim(
        "Section 6",
        "White ties if points may touch",
        matches(WHITE, _touching_rules, at_least_ties),
    ),
    Claim("Section 6", "Whoever has every keypoint cannot lose", lemmas.every_keypoint),
    Claim(
        "Fekete and Meijer",
        "Black wins the one-round game on the square, n = 2 to 16",
        one_round.black_wins,
    ),
)
