"""Rated pairs between two clients of the library."""

import asyncio

from .stage import RULES
from .waiting import until


async def rating_after(client, pairs):
    async def rated():
        ratings = (await client.profile()).ratings
        return ratings and ratings[0].pairs == pairs and ratings[0]

    return await until(rated)


async def rated_pair(ada, bob, rules=RULES):
    return await asyncio.gather(*(client.seek(rules, rated=True) for client in (ada, bob)))


async def resign_both(match):
    await match.resign()
    await (await match.next_game()).resign()


async def accept(client):
    return await client.accept(await anext(client.challenges()))


async def beat(winner, loser, rules=RULES):
    """By a challenge, which unlike a seek does not wait for distant ratings to be let in."""
    challenge = loser.challenge(winner.player.name, rules, rated=True)
    match, _ = await asyncio.gather(challenge, accept(winner))
    await resign_both(match)
