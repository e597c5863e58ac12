"""Pair results made to order."""

from fractions import Fraction

from voronoi_protocol.contests import GameResult, Pairing


def scored(white, black, share):
    """A finished game in which White took `share`."""
    share = Fraction(share)
    winner = None if 2 * share == 1 else "white" if 2 * share > 1 else "black"
    return GameResult(white, black, winner, (share, 1 - share))


def played(pairing, as_white, as_black):
    """The pair in which the first entrant took these two shares."""
    first, second = pairing.first, pairing.second
    return pairing.result(
        [scored(first, second, as_white), scored(second, first, 1 - Fraction(as_black))]
    )


def pair(number, first, second, as_white, as_black):
    return played(Pairing(1, number, 1, first, second), as_white, as_black)
