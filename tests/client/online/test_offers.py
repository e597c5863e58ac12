"""An offer that nobody waits for must start no game, and one that is waited for must settle."""

import asyncio

import pytest

from tests.support.relay import Relay
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused


def seeks(stage):
    return stage.node.open_offers.index.entries


async def test_a_seek_cancelled_while_reconnecting_stays_cancelled(stage):
    ada = await stage.client("ada")
    offer = await ada.offer(RULES)
    ada.drop_connection()
    assert await offer.cancel() is None
    await asyncio.gather(*ada._state.catching_up)
    assert (await ada.lobby()).seeks == [] and ada.reconnects == 1


async def test_a_seek_given_up_before_its_reply_is_withdrawn(stage):
    async with Relay(stage.server.port) as relay:
        ada = await stage.client("ada", relay.url)
        relay.delay = 0.1
        seeking = asyncio.create_task(ada.seek(RULES))
        await until(lambda: seeks(stage))
        seeking.cancel()
        await until(lambda: not seeks(stage))
        assert ada.reconnects == 0


@pytest.mark.parametrize("challenges", [False, True])
async def test_cancelling_play_withdraws_its_seek(stage, challenges):
    ada = await stage.client("ada")
    playing = asyncio.create_task(ada.play(quick("random"), RULES, challenges=challenges))
    await until(lambda: ada._state.offers)
    playing.cancel()
    await until(lambda: not seeks(stage))


async def test_waiting_for_an_invitation_ends_when_it_expires(empty_stage):
    stage = await empty_stage.start(invitation_seconds=0.1)
    offer = await (await stage.client()).invite(RULES)
    with pytest.raises(Refused, match="did not answer in time"):
        await offer.wait()


async def test_an_invitation_whose_reply_is_lost_is_made_once(empty_stage):
    stage = await empty_stage.start({"invitations": 1})
    async with Relay(stage.server.port) as relay:
        ada = await stage.client("ada", relay.url)
        relay.cut_if = lambda data, up: b"offered" in data and not relay.cuts and "before"
        offer = await ada.invite(RULES)
        assert relay.cuts == 1
    assert await stage.node.db.fetch("SELECT code FROM invitations") == [(offer.terms.id,)]


async def test_an_invitation_leads_to_its_game_though_that_ended_while_away(stage):
    async with Relay(stage.server.port) as relay:
        ada, bob = await stage.client("ada", relay.url), await stage.client("bob")
        offer = await ada.invite(RULES)
        relay.go_silent()
        match = await bob.accept(f"{stage.url}/invite/{offer.terms.id}")
        await match.abort()
        ada.drop_connection()
        assert await (await offer.wait()).result() == await match.result()
