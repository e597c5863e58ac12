import asyncio
import threading
from contextlib import aclosing

import pytest

from tests.support.games import play_to, start
from tests.support.relay import Relay
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import ConnectionLost, Game
from voronoi_client.bots import make_bot


async def steady(game):
    """A bot whose move depends on the position alone."""
    return make_bot("greedy", game.ply)(game)


def as_it_would_have_gone():
    game = Game(RULES)
    while game.turn:
        game.play(make_bot("greedy", game.ply)(game))
    return game.moves


def unmasked(data):
    """The payload of a client's short frame."""
    start = 2 if data[1] & 127 < 126 else 4
    return bytes(byte ^ data[start + k % 4] for k, byte in enumerate(data[start + 4 :]))


@pytest.mark.parametrize("when", ["before", "after"])
@pytest.mark.parametrize("to_server", [True, False], ids=["request", "event"])
@pytest.mark.parametrize("opponent", [None, "bob"], ids=["seek", "challenge"])
async def test_the_link_is_cut_at_every_step_of_a_game(stage, when, to_server, opponent):
    steps = [b"seek", b'"challenge"', b'"accept"', b"offered", b"started", b"ended"]
    steps += [b'"ply":%d' % ply for ply in range(6)]

    def cutter():
        due = list(steps)

        def cut_if(data, upstream):
            text = unmasked(data) if upstream and len(data) > 6 else data
            found = [step for step in due if step in text and upstream == to_server]
            due[:] = [step for step in due if step not in found]
            return when if found else None

        return cut_if

    async with Relay(stage.server.port) as one, Relay(stage.server.port) as two:
        ada = await stage.client("ada", one.url, encoding="json")
        bob = await stage.client("bob", two.url, encoding="json")
        one.cut_if, two.cut_if = cutter(), cutter()
        theirs = bob.host(steady, games=1) if opponent else bob.play(steady, RULES)
        [record], _ = await asyncio.gather(ada.play(steady, RULES, opponent=opponent), theirs)
        assert one.cuts + two.cuts >= 6
    assert record.moves == as_it_would_have_gone()
    assert record.to_dict() == await stage.get(f"/api/games/{record.id}")
    assert len((await stage.get("/api/players/ada/games"))["games"]) == 1


@pytest.mark.parametrize("lost", ["request", "reply"])
async def test_a_move_that_got_no_reply_is_sent_again_and_counts_once(stage, lost):
    async with Relay(stage.server.port) as relay:
        ada, bob = await stage.client("ada", relay.url), await stage.client("bob")
        match, _ = await asyncio.gather(ada.seek(RULES, color="white"), bob.seek(RULES))
        await ada.profile()  # so that nothing but the move is under way
        relay.cut_if = lambda data, up: up == (lost == "request") and not relay.cuts and "before"
        await asyncio.wait_for(match.move("1/2"), 30)
        assert relay.cuts == ada.reconnects == 1
    assert (await stage.get(f"/api/games/{match.id}"))["moves"] == [["1/2"]]


async def test_a_seek_leads_to_its_game_though_that_began_and_ended_while_away(stage):
    async with Relay(stage.server.port) as relay:
        ada, bob = await stage.client("ada", relay.url), await stage.client("bob")
        offer = await ada.offer(RULES)
        relay.go_silent()
        match = await bob.seek(RULES)
        await match.abort()
        ada.drop_connection()
        assert (await asyncio.wait_for(offer.wait(), 30)).id == match.id


async def test_a_challenge_is_posted_again_though_its_opponent_is_not_back_yet(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    offer = await ada.offer(RULES, to="bob")
    await bob.close()
    await until(lambda: not stage.node.presence.find("bob"))
    ada.drop_connection()
    await until(lambda: ada.reconnects)
    await asyncio.gather(*ada._state.catching_up)
    bob = await stage.client("bob")
    match = await bob.accept(await asyncio.wait_for(anext(bob.challenges()), 30))
    assert (await offer.wait()).id == match.id


async def test_a_challenge_that_was_withdrawn_while_away_is_forgotten(stage):
    async with Relay(stage.server.port) as relay:
        ada, bob = await stage.client("ada", relay.url), await stage.client("bob")
        withdrawn = await bob.offer(RULES, to="ada")
        await anext(ada.challenges())
        relay.go_silent()
        await withdrawn.cancel()
        standing = await bob.offer(RULES, to="ada")
        ada.drop_connection()
        await until(lambda: ada.reconnects)
        assert (await anext(ada.challenges())).id == standing.terms.id


async def test_lobby_updates_go_on_after_reconnecting(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    async with aclosing(ada.lobby_updates()) as updates, asyncio.timeout(30):
        await anext(updates)
        ada.drop_connection()
        await until(lambda: ada.reconnects)
        offer = await bob.offer(RULES)
        while not (seeks := (await anext(updates)).seeks):
            pass
    assert seeks == [offer.terms]


async def test_silence_is_noticed_by_heartbeat(stage):
    async with Relay(stage.server.port) as relay:
        ada, bob = await stage.client("ada", relay.url, heartbeat=0.3), await stage.client()
        matches = await asyncio.gather(ada.seek(RULES), bob.seek(RULES))
        relay.go_silent()
        record, _ = await asyncio.gather(*(match.play(steady) for match in matches))
    assert record.moves == as_it_would_have_gone() and ada.reconnects >= 1


@pytest.mark.slow
async def test_a_bot_that_thinks_past_the_ping_timeout_stays_connected(empty_stage):
    stage = await empty_stage.start({"silence_seconds": 3})
    ada, bob = await stage.client("ada", heartbeat=2), await stage.client("bob")
    hosting = asyncio.create_task(bob.host(quick("random"), games=2))
    long_enough = threading.Event()

    def ponderer(game):
        while not long_enough.is_set():
            sum(range(1000))
        return make_bot("random", game.ply)(game)

    slow = await ada.challenge("bob", RULES, color="white")
    thinking = asyncio.create_task(slow.play(ponderer))
    since = stage.server._listener.tick
    [other] = await ada.play(make_bot("greedy", 1), RULES, opponent="bob")
    await until(lambda: stage.server._listener.tick > since + 4)
    assert other.reason == "score" and slow.log.ply == 0
    long_enough.set()
    assert (await thinking).reason == "score" and ada.reconnects == 0
    await hosting


async def test_a_guest_is_the_same_guest_after_reconnecting(stage):
    guest = await stage.client()
    name = guest.player.name
    guest.drop_connection()
    assert (await guest.profile()).player.name == name and guest.reconnects == 1


async def test_everything_that_waits_hears_when_patience_runs_out(stage):
    async with Relay(stage.server.port) as relay:
        ada, bob = await stage.client("ada", relay.url, patience=0.1), await stage.client()
        match, _ = await asyncio.gather(ada.seek(RULES), bob.seek(RULES))
        offer = await ada.offer(RULES)
    waits = match.result(), offer.wait(), anext(ada.challenges()), ada.lobby()
    errors = await asyncio.gather(*waits, return_exceptions=True)
    assert [type(error) for error in errors] == [ConnectionLost] * 4


@pytest.mark.slow
async def test_a_silent_link_is_noticed_in_time_to_finish_a_short_game(stage):
    async with Relay(stage.server.port) as relay:
        ada, bob = await stage.client("ada", relay.url), await stage.client()
        await start(ada, bob, clock="3600+0")  # for which the usual heartbeat is enough
        matches = await start(ada, bob, clock="8+0")
        await play_to(matches, 3)
        relay.go_silent()
        record, _ = await asyncio.gather(*(match.play(quick("random")) for match in matches))
    assert record.reason == "score" and ada.reconnects == 1


@pytest.mark.slow
async def test_a_slow_link_is_not_taken_for_a_dead_one(stage):
    async with Relay(stage.server.port) as relay:
        relay.delay = 0.3
        ada, bob = await stage.client("ada", relay.url), await stage.client()
        match, _ = await start(ada, bob, clock="1+0")
        probes = []
        relay.cut_if = lambda data, to_server: (
            probes.append(data) if data[0] == 0x8A and not to_server else None
        )
        await until(lambda: probes)
        await match.abort()
    assert ada.reconnects == 0
