import asyncio
from types import SimpleNamespace

import pytest

from tests.support.rated import accept
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules
from voronoi_client.online import autoplay


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(seconds=0)
    monkeypatch.setattr(autoplay, "monotonic", lambda: clock.seconds)
    return clock


async def leave(stage, client):
    await client.close()
    await until(lambda: not stage.node.presence.find(client.player.name))


async def challenged_in_vain(stage, times):
    """Wait until so many more challenges have found nobody there."""

    async def count():
        return (await stage.metrics()).get('refusals_total{code="player_offline"}', 0)

    async def enough():
        return await count() >= before + times

    before = await count()
    await until(enough)


@pytest.fixture
async def waiting_for_bob(stage, clock):
    """Ada's run of two games against Bob, who has been away since the first for nearly 30 s."""
    ada, bob = await stage.client("ada"), await stage.client("bob")
    playing = asyncio.create_task(ada.play(quick("random"), RULES, games=2, opponent="bob"))
    await accept(bob)
    await leave(stage, bob)
    await (await anext(ada.games())).resign()
    await challenged_in_vain(stage, 1)
    clock.seconds = 29.9
    await challenged_in_vain(stage, 2)
    yield playing
    playing.cancel()


async def test_an_opponent_who_is_back_within_thirty_seconds_gets_the_next_game(
    stage, waiting_for_bob
):
    await (await stage.client("bob")).host(quick("random"), games=1)
    assert [record.reason for record in await waiting_for_bob] == ["resign", "score"]


async def test_an_opponent_who_stays_away_longer_ends_the_run(clock, waiting_for_bob):
    clock.seconds = 30.1
    with pytest.raises(Refused, match="bob is not online"):
        await asyncio.wait_for(waiting_for_bob, 30)


async def test_an_opponent_who_has_not_played_yet_is_not_waited_for(stage, clock):
    ada = await stage.client("ada")
    await leave(stage, await stage.client("bob"))
    with pytest.raises(Refused, match="bob is not online"):
        await asyncio.wait_for(ada.play(quick("random"), RULES, opponent="bob"), 30)


async def test_a_seeking_bot_declines_a_rated_pair_and_whatever_else_it_does_not_want(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    for challenges, unwanted in (
        (True, {"rated": True}),
        (lambda o: not o.color, {"color": "white"}),
    ):
        seeking = asyncio.create_task(bob.play(quick("random"), RULES, challenges=challenges))
        with pytest.raises(Refused, match="bob declined"):
            await ada.challenge("bob", RULES, **unwanted)
        await (await ada.challenge("bob", RULES)).play(quick("random"))
        assert len(await seeking) == 1


async def test_two_programs_under_one_name_are_told_of_each_other(stage, caplog):
    first, bob = await stage.client("ada"), await stage.client("bob")
    first.drop_connection()
    await first.lobby()
    assert not caplog.messages
    second = await stage.client("ada")
    assert second.was_online_already and not first.was_online_already
    hosts = [asyncio.create_task(c.host(quick("random", k))) for k, c in enumerate((first, second))]
    [record] = await bob.play(quick("random"), Rules("line", 20), opponent="ada")
    for host in hosts:
        host.cancel()
    told = [message for message in caplog.messages if "Another program" in message]
    assert record.reason == "score" and 1 <= len(told) <= 2
