"""Games between two clients of the library, moved by hand."""

import asyncio
from fractions import Fraction

from voronoi_client import Rules

LONG = Rules("line", 6)


async def start(white, black, rules=LONG, **terms):
    offer = await white.invite(rules, color="white", **terms)
    theirs = await black.accept(offer.terms)
    return await offer.wait(), theirs


async def play_to(matches, ply, bottom=101):
    """Play on until both have seen so many plies. Another `bottom` gives other points."""
    for number in range(matches[0].log.ply, ply):
        await matches[number % 2].turn()
        await matches[number % 2].move(Fraction(7 * number + 1, bottom))
    await asyncio.gather(*(_sees(match, ply) for match in matches))


async def _sees(match, ply):
    while match.log.ply < ply:
        await match.changed()
