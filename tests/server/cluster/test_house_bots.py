"""Who thinks for a house bot, counted in real processes. The takeover's time is a benchmark."""

import asyncio
import signal

import psutil

from tests.support.waiting import until
from voronoi_client import Rules
from voronoi_client.bots import BOT_NAMES, make_bot

GAMES = 24  # one node has them all once in eight million runs


async def test_one_node_thinks_for_a_game_and_another_when_that_cannot(cluster, empty_stage):
    lost, kept = await cluster.add(2, house_bots=True)
    node, scatter = psutil.Process(lost.process.pid), make_bot("random", 1)

    def thoughts(*nodes):
        return [each.metrics()["house_turns_total"] for each in nodes]

    async def exchange(match):
        await match.move(scatter(match.game))
        assert await match.turn()

    async def one_round(*nodes):
        """How many of a move in every game each of these nodes thought about."""
        before = thoughts(*nodes)
        await asyncio.wait_for(asyncio.gather(*map(exchange, matches)), 30)
        await until(lambda: sum(thoughts(*nodes)) >= sum(before) + GAMES)
        return [new - old for new, old in zip(thoughts(*nodes), before, strict=True)]

    async def is_shared():
        """Twice alike: one round can add up by chance while the nodes are finding each other."""
        counts = await one_round(lost, kept)
        return sum(counts) == GAMES and all(counts) and await one_round(lost, kept) == counts

    async def both_think():
        await until(lambda: lost.metrics()["players"] == len(BOT_NAMES))
        await until(is_shared)

    ada = await empty_stage.client("ada", kept.url)
    terms = {"color": "white", "clock": "3600+0"}
    matches = [await ada.challenge("greedy", Rules("line", 100), **terms) for _ in range(GAMES)]
    await both_think()

    for victims in (node.children(), [node]):
        for victim in victims:
            victim.suspend()
        try:
            assert await one_round(kept) == [GAMES]
        finally:
            for victim in victims:
                victim.resume()
        await both_think()

    for victim in node.children():
        victim.kill()
    await one_round(lost, kept)
    await both_think()

    cluster.redis.stop()
    await one_round(lost, kept)
    cluster.redis.start()
    await both_think()

    lost.stop(signal.SIGKILL)
    assert await one_round(kept) == [GAMES]
    assert (await ada.challenge("search", Rules("line", 2))).log.started.offers
    assert "Traceback" not in lost.log() + kept.log()
