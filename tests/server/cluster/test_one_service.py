import asyncio
from collections import Counter

import pytest

from tests.support.recount import assert_standings_match_the_games
from tests.support.stage import LINE, RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules


async def test_players_and_spectators_meet_on_any_node(two):
    a, b = two
    ada, bob, fan = await a.client("ada"), await b.client("bob"), await b.client()
    matches = await asyncio.gather(ada.seek(RULES), bob.seek(RULES))
    [listed] = (await fan.lobby()).games
    watched = await fan.watch(listed.id)
    records = await asyncio.gather(*(match.play(quick("greedy")) for match in matches))
    assert records[0] == records[1] == await watched.result()
    again = await asyncio.gather(*(match.rematch() for match in matches))
    assert again[0].id == again[1].id and again[0].color == matches[1].color
    assert (await b.client("ada", token=ada.token)).matches[0].id == again[0].id
    with pytest.raises(Refused, match="taken"):
        await b.client("ADA", token="somebody-elses-long-token")


async def test_seeks_that_cross_in_a_crowd_are_all_paired(two, monkeypatch):
    wires = []
    with monkeypatch.context() as patch:  # so that each node hears of the other's all at once
        for stage in two:
            patch.setattr(stage.node.replication, "_send", lambda: None)
        for stage, color in zip(two, ("white", "black"), strict=True):
            for _ in range(12):
                wires.append(await stage.wire())
                await wires[-1].do("seek", rules=LINE, color=color)
    for stage in two:
        stage.node.replication._send()
    games = Counter([(await wire.expect("started"))["game"] for wire in wires])
    assert list(games.values()) == [2] * 12


async def test_challenges_and_invitations_cross_nodes(two):
    a, b = two
    ada, bob = await a.client("ada"), await b.client("bob")
    await until(lambda: a.node.presence.find("bob"))
    unwanted = await ada.offer(RULES, to="bob")
    await bob.decline(await anext(bob.challenges()))
    with pytest.raises(Refused, match="declined"):
        await unwanted.wait()
    for offer in (await ada.offer(RULES, to="bob"), await ada.invite(RULES)):
        if offer.terms.to:
            await anext(bob.challenges())
        assert (await bob.accept(offer.terms)).id == (await offer.wait()).id
    await bob.close()
    await until(lambda: not a.node.presence.find("bob"))


async def test_offers_accepted_on_both_nodes_at_once_respect_max_games(two):
    a, b = two
    for attempt in range(5):
        ada = await a.wire(f"ada{attempt}", max_games=2)
        seeks = [(await ada.do("seek", rules=LINE))["offer"]["id"] for _ in range(3)]
        await until(lambda seeks=seeks: set(seeks) <= b.node.open_offers.index.seeks.keys())
        takers = [(await node.wire(), seek) for seek in seeks for node in (a, b)]
        replies = await asyncio.gather(*(wire.ask("accept", offer=seek) for wire, seek in takers))
        won = Counter(s for (_, s), r in zip(takers, replies, strict=True) if r["type"] != "error")
        stored = await a.get(f"/api/players/ada{attempt}/games")
        assert set(won.values()) == {1} and len(won) == len(stored["games"]) <= 2


async def test_the_same_move_and_a_rival_one_on_two_nodes_apply_once(two):
    a, b = two
    white, black, game = await a.game()
    twin = await b.wire(white.name, token=white.welcome["token"])
    await twin.do("watch", game=game)
    await asyncio.gather(*(w.do("move", game=game, ply=0, points=["1/2"]) for w in (white, twin)))
    await black.do("move", game=game, ply=1, points=["1/4"])
    rivals = (w.ask("move", game=game, ply=2, points=[p]) for w, p in ((white, 0.7), (twin, 0.8)))
    assert sorted(reply["type"] for reply in await asyncio.gather(*rivals)) == ["error", "ok"]
    assert await twin.so_far("moved") == await white.so_far("moved")


async def test_a_rated_tournament_over_two_nodes_counts_everything_once(two):
    clients = [await two[k % 2].client(f"bot{k}") for k in range(4)]
    id = (await clients[0].tournaments.create("Cup", RULES, rated=True)).id
    await asyncio.gather(*(client.tournaments.join(id) for client in clients))
    await clients[0].tournaments.start(id)
    await asyncio.gather(
        *(c.tournaments.play(id, quick("random", k)) for k, c in enumerate(clients))
    )
    tables = [await assert_standings_match_the_games(client, id) for client in clients[:2]]
    assert tables[0].standings == tables[1].standings and len(tables[0].pairs) == 6
    await asyncio.gather(*(node.node.rater.rate_queued() for node in two))
    assert [row.pairs for row in await clients[1].leaderboard("line")] == [3] * 4


async def test_every_node_knows_who_has_opted_in_to_the_square(two):
    a, b = two
    ada, old, square = await a.client("ada"), await b.wire("bob"), Rules("square", 2)
    await until(lambda: a.node.presence.find("bob"))
    with pytest.raises(Refused, match="has not asked"):
        await ada.challenge("bob", square)
    new = await b.wire("bob")
    await new.do("opt_in", play=["square"])
    await until(lambda: a.node.presence.plays("bob", "square"))
    offer = await ada.offer(square, to="bob")
    await new.expect("challenged")
    game = (await new.do("accept", offer=offer.terms.id))["game"]
    assert (await offer.wait()).id == game
    later = await a.wire("bob")
    assert later.welcome["games"] == []
    assert (await later.do("opt_in", play=["square"]))["games"] == [game]
    await old.do("ping")
    assert old.heard == []
