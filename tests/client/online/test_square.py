"""The library opts in to the square when its user asks for it, and only then."""

import asyncio
from fractions import Fraction

import pytest

from tests.support.rated import accept
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import BadSetting, Refused, Rules, connect

SQUARE = Rules("square", 3)


async def test_a_program_that_takes_whatever_comes_is_not_handed_the_square(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    hosting = asyncio.create_task(bob.host(quick("random"), games=1))
    await ada.offer(SQUARE)
    await ada.tournaments.create("Cup", SQUARE)
    assert (await bob.lobby()).seeks == await bob.tournaments.recent() == []
    with pytest.raises(Refused, match="bob is online with a program that has not asked"):
        await ada.challenge("bob", SQUARE)
    await ada.play(quick("random"), RULES, opponent="bob")
    await hosting

    hosting = asyncio.create_task(bob.host(quick("random"), games=1, arenas=["square"]))
    await until(lambda: stage.node.presence.plays("bob", "square"))
    [record] = await ada.play(quick("random"), SQUARE, opponent="bob")
    assert record.reason == "score" and sum(record.score) == 1
    await hosting


async def test_a_code_opts_in_to_play_and_watching_only_to_see(stage):
    ada, bob, fan = [await stage.client(name) for name in ("ada", "bob", "fan")]
    match = await bob.accept((await ada.invite(SQUARE)).terms.id)
    assert (await fan.watch(match.id)).rules == SQUARE
    assert [game.id for game in (await fan.history("ada")).games] == [match.id]
    with pytest.raises(Refused, match="has not asked"):
        await ada.challenge("fan", SQUARE)
    assert len((await (await stage.client(read_only=True)).lobby()).games) == 1

    again = await stage.client("bob")
    assert again.matches == []
    await again.opt_in("square")
    assert [each.id for each in again.matches] == [match.id]
    assert len((await stage.client("bob", arenas="square")).matches) == 1
    with pytest.raises(BadSetting, match="circle, line or square, not 'cube'"):
        connect(stage.url, arenas=["cube"])


async def test_it_opts_in_again_after_a_lost_connection_even_at_the_rate_limit(empty_stage):
    stage = await empty_stage.start({"messages_per_second": 45})  # less than a hello costs
    ada, bob = await stage.client("ada"), await stage.client("bob", arenas=["square"])
    seek = await ada.offer(SQUARE, color="white")
    match = await bob.accept(seek.terms.id)
    waited = bob.retries["rate_limited"]
    bob.drop_connection()
    await (await seek.wait()).move("1/2,1/2")
    assert await match.turn() and match.game.white == [(Fraction(1, 2), Fraction(1, 2))]
    assert bob.reconnects == 1 and bob.retries["rate_limited"] > waited
    assert stage.node.presence.plays("bob", "square")


async def test_a_challenge_that_comes_while_it_opts_in_is_kept(stage):
    ada, first = await stage.client("ada"), await stage.client("bob", arenas=["square"])
    offers = [await ada.offer(rules, to="bob") for rules in (RULES, SQUARE)]
    await first.close()
    bob = await stage.client("bob", arenas=["square"])
    assert all(bob.is_open(offer.terms) for offer in offers)
    assert (await accept(bob)).rules == RULES
