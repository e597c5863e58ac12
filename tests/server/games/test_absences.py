import pytest

from tests.support.stage import LINE, RULES
from tests.support.waiting import until
from voronoi_client import Refused
from voronoi_protocol import Record

CLOCK = {"initial_ms": 600_000}


async def under_way(stage, **hello):
    """White is to move, on a running clock."""
    white, black = await stage.wire("white", **hello), await stage.wire("black")
    await white.do("seek", rules=LINE, color="white", clock=CLOCK)
    await black.do("seek", rules=LINE, clock=CLOCK)
    game = (await white.expect("started"))["game"]
    await white.do("move", game=game, ply=0, points=["0"])
    await black.do("move", game=game, ply=1, points=["1"])
    return white, black, game


async def pass_time(stage, monkeypatch, ms):
    db, read = stage.node.db, stage.node.db.read_clock
    monkeypatch.setattr("voronoi_server.games.service_time._OUTAGE_GAP_MS", 10**9)

    async def later():
        clock = await read()
        return clock._replace(now=clock.now + ms)

    monkeypatch.setattr(db, "read_clock", later)
    for _ in range(2):  # the first may have been under way
        await stage.node.time.heartbeat()


async def test_a_game_is_claimed_only_after_the_wait_on_the_leavers_turn(stage, monkeypatch):
    white, black, game = await under_way(stage)
    assert await black.refusal("claim", game=game) == "cannot_claim"
    await white.socket.close()
    assert (await black.expect("absence", color="white"))["wait_ms"] == 60_000
    await pass_time(stage, monkeypatch, 50_000)
    assert "s left to come back" in (await black.ask("claim", game=game))["message"]

    white = await stage.wire("white")
    await black.expect("absence", color="white", since=None)
    await pass_time(stage, monkeypatch, 20_000)
    await white.do("move", game=game, ply=2, points=["1/2"])
    await black.socket.close()
    await white.do("watch", game=game)
    await white.expect("absence", color="black")
    assert await white.refusal("claim", game=game) == "cannot_claim"
    await pass_time(stage, monkeypatch, 61_000)
    assert await (await stage.wire()).refusal("claim", game=game) == "not_your_game"
    for _ in range(2):
        await white.do("claim", game=game)
    record = Record.from_dict(await stage.get(f"/api/games/{game}"))
    assert (record.winner, record.reason) == ("white", "forfeit")


@pytest.mark.parametrize("how", ["a bot", "another tab", "not their turn"])
async def test_some_leavers_cannot_be_claimed_from(stage, monkeypatch, how):
    white, black, game = await under_way(stage, bot=how == "a bot")
    if how == "not their turn":
        await white.do("move", game=game, ply=2, points=["1/2"])
    if how == "another tab":
        await stage.wire("white")
    await white.socket.close()
    await until(lambda: len(stage.node.presence.sessions("white")) == (how == "another tab"))
    await pass_time(stage, monkeypatch, 100_000)
    assert await black.refusal("claim", game=game) == "cannot_claim"


async def test_the_library_counts_down_and_claims(stage, monkeypatch):
    ada, bob = await stage.client("ada"), await stage.wire("bob")
    invitation = await ada.invite(RULES, color="black", clock="600+0")
    game = (await bob.do("accept", offer=invitation.terms.id))["game"]
    match = await invitation.wait()
    await bob.do("move", game=game, ply=0, points=["0"])
    await match.turn()
    await match.move("1")
    assert match.seconds_to_claim is None
    await bob.socket.close()
    await until(lambda: match.seconds_to_claim)
    with pytest.raises(Refused, match="left to come back"):
        await match.claim()
    await pass_time(stage, monkeypatch, 61_000)
    await match.claim()
    assert match.record().winner == "black"
