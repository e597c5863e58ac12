import asyncio
import json
from collections import Counter

import pytest

from tests.support.stage import LINE
from tests.support.waiting import until


async def offer(wire, type="seek", **fields):
    return (await wire.do(type, **{"rules": LINE} | fields))["offer"]["id"]


async def test_only_compatible_seeks_are_paired(stage):
    ada, bob, cy = [await stage.wire(name) for name in ("ada", "bob", "cy")]
    await offer(ada, color="black")
    await offer(bob, color="black", clock={"initial_ms": 300_000, "increment_ms": 2000})
    await offer(cy, rules={"arena": "circle", "n": 2})
    await offer(cy, clock={"initial_ms": 1000})
    assert (await ada.do("get_lobby"))["counts"] == {"players": 3, "seeks": 4, "games": 0}
    await offer(cy)
    started = await cy.expect("started")
    assert (started["white"]["name"], started["black"]["name"]) == ("cy", "ada")


async def test_one_account_on_two_connections_is_never_paired_with_itself(stage):
    one, two, bob = (
        await stage.wire("ada"),
        await stage.wire("ADA", token="the-secret-token-of-ada"),
        await stage.wire("bob"),
    )
    first = await offer(one)
    await offer(two)
    assert await two.refusal("accept", offer=first) == "own_offer"
    assert await two.refusal("challenge", to="Ada", rules=LINE) == "own_offer"
    await offer(bob)
    assert first in (await one.expect("started"))["offers"]
    assert (await bob.do("get_lobby"))["counts"] == {"players": 2, "seeks": 1, "games": 1}


async def test_a_seek_lapses_with_its_connection(stage):
    ada, bob = await stage.wire("ada"), await stage.wire("bob")
    seek = await offer(ada)
    await ada.socket.close()
    await until(lambda: not stage.node.open_offers.index.entries)
    assert await bob.refusal("accept", offer=seek) == "no_such_offer"


@pytest.mark.parametrize(
    ("who", "action", "reason"), [(1, "decline", "declined"), (0, "cancel", "cancelled")]
)
async def test_both_sides_hear_that_a_challenge_is_off(stage, who, action, reason):
    sides = await stage.wire("ada"), await stage.wire("bob")
    id = await offer(sides[0], "challenge", to="BOB")
    assert (await sides[1].expect("challenged"))["offer"]["id"] == id
    outsider = await stage.wire()
    for attempt in ("accept", "decline", "cancel"):
        assert await outsider.refusal(attempt, offer=id) == "not_your_offer"
    await sides[who].do(action, offer=id)
    for side in sides:
        await side.expect("offer_closed", offer=id, reason=reason)
    assert await sides[1].refusal("accept", offer=id) == "no_such_offer"


async def test_a_challenge_expires(empty_stage):
    stage = await empty_stage.start(challenge_seconds=0.05)
    ada, _ = await stage.wire("ada"), await stage.wire("bob")
    await ada.expect(
        "offer_closed", offer=await offer(ada, "challenge", to="bob"), reason="expired"
    )


async def test_a_challenge_needs_somebody_to_hear_it(stage):
    ada, bob = await stage.wire("ada"), await stage.wire("bob")
    await bob.socket.close()
    await until(lambda: not stage.node.presence.find("bob"))
    assert await ada.refusal("challenge", to="bob", rules=LINE) == "player_offline"
    assert await ada.refusal("challenge", to="no\0body", rules=LINE) == "no_such_player"


async def test_an_invitation_outlives_its_connection_and_starts_one_game(stage):
    ada = await stage.wire("ada")
    code = await offer(ada, "invite", color="black")
    await ada.socket.close()
    assert (await stage.get(f"/api/invitations/{code}"))["game"] is None
    friends = [await stage.wire() for _ in range(4)]
    replies = await asyncio.gather(
        *(friend.ask("accept", offer=code.upper()) for friend in friends)
    )
    assert Counter(reply.get("code") for reply in replies) == {None: 1, "offer_taken": 3}
    [game] = (await stage.wire("ada")).welcome["games"]
    assert (await stage.get(f"/api/games/{game}"))["players"]["black"] == "ada"
    assert (await stage.get(f"/api/invitations/{code}"))["game"] == game


async def test_a_cancelled_invitation_is_gone(stage):
    ada, bob = await stage.wire("ada"), await stage.wire("bob")
    code = await offer(ada, "invite")
    await ada.do("cancel", offer=code)
    assert await bob.refusal("accept", offer=code) == "no_such_offer"
    assert (await stage.http(f"/api/invitations/{code}"))[0] == 404


async def test_a_rematch_swaps_colours_and_happens_once(stage):
    white, black, game = await stage.game()
    assert await white.refusal("rematch", game=game) == "game_not_over"
    await white.do("resign", game=game)
    assert await (await stage.wire()).refusal("rematch", game=game) == "not_your_game"
    for side in (white, black, white):
        await side.send("rematch", game=game)
    started = await white.expect("started")
    assert (started["white"]["name"], started["black"]["name"]) == (black.name, white.name)
    assert (await black.do("rematch", game=game))["game"] == started["game"]
    assert (await white.do("get_lobby"))["counts"]["games"] == 1


@pytest.mark.parametrize("allowed", [1, 2])
async def test_a_seek_a_challenge_and_a_rematch_accepted_at_once_respect_max_games(stage, allowed):
    ada = await stage.wire("ada", max_games=allowed)
    others = [await stage.wire(name) for name in ("bob", "cy", "dee", "eve")]
    old = (await others[2].do("accept", offer=await offer(ada)))["game"]
    await ada.do("resign", game=old)
    seek, challenge = await offer(ada), await offer(ada, "challenge", to="cy")
    rematch = (await ada.do("rematch", game=old))["offer"]["id"]
    ids = seek, challenge, rematch, seek
    replies = await asyncio.gather(
        *(o.ask("accept", offer=i) for o, i in zip(others, ids, strict=True))
    )
    assert sum(reply["type"] == "accepted" for reply in replies) == allowed
    games = (await ada.so_far("started"))[1:]
    assert len({game["offers"][0] for game in games}) == len(games) == allowed
    assert {closed["reason"] for closed in await ada.so_far("offer_closed")} == {"busy"}
    assert await ada.refusal("seek", rules=LINE) == "too_many_games"


async def test_a_repeated_offer_finds_its_game_and_starts_no_other(stage):
    ada, bob = await stage.wire("ada"), await stage.wire("bob")
    id = await offer(ada, key="k")
    assert await offer(ada, key="k", resend=True) == id
    game = (await bob.do("accept", offer=id))["game"]
    assert (await bob.do("accept", offer=id))["game"] == game
    assert (await ada.do("seek", rules=LINE, key="k", resend=True))["game"] == game
    assert await ada.refusal("cancel", offer=id) == "offer_taken"
    await offer(ada, key="k")  # a client that forgets to say that it is a repeat
    await offer(bob)
    await ada.expect("offer_closed", offer=id, reason="taken", game=game)
    assert (await ada.do("get_lobby"))["counts"] == {"players": 2, "seeks": 1, "games": 1}


async def test_lobby_updates_stay_small_and_add_up_to_the_lobby(stage):
    viewer = await stage.client()
    updates = viewer.lobby_updates()
    assert (await anext(updates)).counts.players == 1
    meter = await stage.wire()
    await meter.do("get_lobby", subscribe=True)
    crowd = await asyncio.gather(*(stage.wire() for _ in range(300)))
    for number, wire in enumerate(crowd):
        await wire.send("seek", rules=LINE, clock={"initial_ms": 1000 + min(number, 200)})
    async for lobby in updates:
        if (lobby.counts.players, lobby.counts.seeks, lobby.counts.games) == (302, 200, 50):
            break
    await updates.aclose()
    fresh = await stage.get("/api/lobby")
    for name in ("players", "seeks", "games"):
        assert len(fresh[name]) == 50
        assert sorted(map(str, lobby.model_dump()[name])) == sorted(map(str, fresh[name]))
    assert max(len(json.dumps(update)) for update in await meter.so_far("lobby_update")) < 45_000
