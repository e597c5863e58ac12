"""A guest claims a name."""

import asyncio

import pytest

from tests.support.games import play_to, start
from tests.support.operator import every_row
from tests.support.stage import LINE, RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused
from voronoi_server import operations
from voronoi_server.cleanup import erasure
from voronoi_server.storage import deletions

NAME = 'Zoë "Z"'
TOKEN = "a-token-of-sufficient-length"


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(erasure, "_GRACE_MS", 0)
    monkeypatch.setattr(erasure, "_GAMES_PER_STEP", 2)


async def settled(stage):
    async def is_done():
        await stage.node.erasure.resume_all()
        return not await deletions.under_way(stage.node.db)

    await until(is_done)


def claim(guest, name, token=TOKEN):
    return {
        "name": name,
        "token": token,
        "guest": guest.name,
        "guest_token": guest.welcome["token"],
    }


async def test_games_and_invitations_come_along_and_a_live_game_goes_on(either_stage):
    stage = either_stage
    guest, bob = await stage.client(), await stage.client("bob")
    was, token = guest.player.name, guest.token
    for _ in range(3):
        await (await start(guest, bob))[0].resign()
    await play_to(live := await start(guest, bob), 2)
    invitation = (await guest.invite(RULES)).terms
    played = [game.id for game in (await guest.history()).games]

    with pytest.raises(Refused, match="looks like bob"):
        await guest.claim_name("b0b")
    assert (await guest.claim_name(NAME)).name == guest.player.name == NAME
    first = await bob.history(NAME, limit=3)
    listed = [*first.games, *(await bob.history(NAME, before=first.next)).games]
    assert [(game.id, game.white) for game in listed] == [(id, guest.player) for id in played]
    assert len((await guest.export_account())["games"]) == 4
    assert (await stage.get(f"/api/invitations/{invitation.id}"))["offer"]["by"]["name"] == NAME
    await stage.node.erasure.resume_all()
    await play_to(live, 4)

    again = await stage.client(NAME)  # by the token that the claim saved
    assert [(match.id, match.color) for match in again.matches] == [(live[0].id, "white")]
    await again.matches[0].resign()
    await settled(stage)
    assert was not in str(await every_row(stage))
    assert [game.white for game in (await guest.history()).games] == [guest.player] * 4
    assert (await (await stage.client(read_only=True)).watch(played[-1])).white == guest.player
    assert (await bob.accept(invitation)).log.color_of(NAME)
    assert await (await stage.socket()).refusal("hello", name=was, token=token) == "name_changed"


async def test_a_claim_is_all_or_nothing_and_can_be_repeated(either_stage):
    stage = either_stage
    guest, other, game = await stage.game()
    await guest.do("resign", game=game)
    socket = await stage.socket()
    forged = claim(guest, "ada") | {"guest_token": TOKEN}
    assert await socket.refusal("hello", **forged) == "bad_token"
    sockets = {name: await stage.socket() for name in ("ada", "bea", "cy")}
    replies = await asyncio.gather(*(s.ask("hello", **claim(guest, n)) for n, s in sockets.items()))
    assert sorted(reply.get("code", "") for reply in replies) == ["", *["name_changed"] * 2]
    [name] = [reply["player"]["name"] for reply in replies if "player" in reply]
    named = "SELECT name FROM players WHERE kind = 'named'"
    assert await stage.node.db.fetch(named) == [(name,)]
    assert await socket.refusal("hello", **claim(other, name)) == "name_taken"
    await operations.set_banned(stage.node.db, other.name, True)
    assert await socket.refusal("hello", **claim(other, "dee")) == "banned"
    for _ in range(2):
        wire = await stage.wire(**claim(guest, name))
        assert [each["id"] for each in (await wire.do("get_history", player=name))["games"]] == [
            game
        ]
        await settled(stage)
    assert (await wire.do("rematch", game=game))["offer"]["to"] == other.name
    assert await wire.refusal("challenge", to=guest.name, rules=LINE) in (
        "own_offer",
        "no_such_player",
    )


async def test_an_entrant_keeps_their_one_place(stage):
    bob, guest = await stage.client("bob"), await stage.client()
    was, id = guest.player.name, (await bob.tournaments.create("Cup", RULES)).id
    for client in (bob, guest):
        await client.tournaments.join(id)
    await guest.claim_name(NAME)
    assert (await guest.tournaments.join(id)).entrants == 2
    await stage.node.erasure.resume_all()
    assert guest.player in [row.player for row in (await bob.tournaments.get(id)).standings]
    playing = [client.tournaments.play(id, quick("random")) for client in (bob, guest)]
    await asyncio.gather(bob.tournaments.start(id), *playing)
    await settled(stage)
    games = await bob.tournaments.games(id)
    assert [game.reason for game in games] == ["score"] * 2
    assert {game.white.name for game in games} == {"bob", NAME}
    assert was not in str(await bob.tournaments.get(id))
    assert (await guest.export_account())["tournaments"] == [id]


async def test_deleting_the_name_takes_what_still_has_the_guests(either_stage):
    stage = either_stage
    bob, guest = await stage.client("bob"), await stage.client()
    was, id = guest.player.name, (await bob.tournaments.create("Cup", RULES)).id
    await guest.tournaments.join(id)
    await play_to(live := await start(guest, bob), 2)
    await guest.claim_name("Zelda")
    await stage.node.erasure.resume_all()
    await guest.delete_account()
    await bob.tournaments.cancel(id)
    await settled(stage)
    assert (await live[1].result()).reason == "resign"
    rows = str(await every_row(stage))
    assert was not in rows and "Zelda" not in rows


async def test_a_claim_whose_answer_is_lost_still_ends_under_the_name(stage, monkeypatch):
    guest, bob = await stage.client(), await stage.client("bob")
    invitation = await guest.invite(RULES)
    sign_in = stage.node.accounts.sign_in

    async def silently(hello, address):
        monkeypatch.undo()
        await sign_in(hello, address)
        claiming.cancel()
        raise Refused("unavailable", "The answer is lost.", 1)

    monkeypatch.setattr(stage.node.accounts, "sign_in", silently)
    claiming = asyncio.create_task(guest.claim_name(NAME))
    await until(lambda: guest.player.name == NAME)  # once the server has closed the guest's link
    theirs = await bob.accept(invitation.terms)
    assert (await invitation.wait()).id == theirs.id
