"""PostgreSQL fails over to a real streaming replica, under two nodes in real processes."""

import asyncio
import signal
from contextlib import ExitStack

import pytest

from tests.server.cluster.conftest import Cluster
from tests.support.games import play_to, start
from tests.support.load import Load, moves_flow
from tests.support.recount import assert_standings_match_the_games
from tests.support.relay import Alias
from tests.support.services import Postgres, with_port
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused


class Replicated(Cluster):
    """Its nodes reach the database by a name, which a failover moves."""

    def __init__(self, primary):
        super().__init__(primary)
        self.replica = self.enter_context(primary.replica())
        self.name = self.enter_context(Alias(primary.port))
        self.database = with_port(self.database, self.name.port)

    def fail_over(self):
        self.postgres.stop(signal.SIGQUIT)
        self.replica.promote()
        self.name.point_at(self.replica.port)


@pytest.fixture
def cluster():
    with ExitStack() as stack:
        yield stack.enter_context(Replicated(stack.enter_context(Postgres())))


async def test_play_goes_on_from_a_replica_that_was_behind(cluster, empty_stage):
    a, b = await cluster.add(2)
    ada, bob = await empty_stage.client("ada", a.url), await empty_stage.client("bob", b.url)
    bots = [await empty_stage.client(f"bot{k}", cluster.urls[k % 2]) for k in range(4)]
    id = (await ada.tournaments.create("Cup", RULES, rated=True)).id
    for bot in bots:
        await bot.tournaments.join(id)
    await ada.tournaments.start(id)
    games = {ahead: await start(ada, bob) for ahead in (0, 1, 2, 6)}
    revived = await start(ada, bob)
    for matches in (*games.values(), revived):
        await play_to(matches, 3)
    await until(lambda: all(bot.matches for bot in bots))

    await asyncio.to_thread(cluster.replica.hold_behind, cluster.postgres)
    for ahead, matches in games.items():
        await play_to(matches, 3 + ahead)
    await revived[0].resign()
    gone = await start(ada, bob)
    first_round = [bot.matches[0] for bot in bots]
    await asyncio.gather(*(match.play(quick("random")) for match in first_round))
    await asyncio.to_thread(cluster.fail_over)

    await until(lambda: all(match.log.ply == 3 for pair in games.values() for match in pair))
    for matches in games.values():
        records = await asyncio.gather(*(match.play(quick("greedy")) for match in matches))
        stored = [node.get(f"/api/games/{matches[0].id}") for node in (a, b)]
        assert [record.to_dict() for record in records] == stored
        assert stored[0]["reason"] == "score" and stored[0]["refunds"]
    with pytest.raises(Refused, match="is gone"):
        await gone[1].result()
    await until(lambda: [match.id for match in ada.matches] == [revived[0].id])
    await asyncio.gather(*(bot.tournaments.play(id, quick("random", 2)) for bot in bots))
    assert len((await assert_standings_match_the_games(ada, id)).pairs) == 6
    await until(lambda: [r["pairs"] for r in a.get("/api/leaderboards/line")["ratings"]] == [3] * 4)
    assert "Traceback" not in a.log() + b.log()


async def test_a_node_that_slept_through_it_cannot_append_to_other_moves(cluster, empty_stage):
    asleep, awake = await cluster.add(2)
    ada, bob = [await empty_stage.client(name, asleep.url) for name in ("ada", "bob")]
    old = await start(ada, bob)
    await play_to(old, 2)
    await asyncio.to_thread(cluster.replica.hold_behind, cluster.postgres)
    await play_to(old, 7)
    asleep.process.send_signal(signal.SIGSTOP)
    await asyncio.to_thread(cluster.fail_over)

    twins = [await empty_stage.client(c.player.name, awake.url, token=c.token) for c in (ada, bob)]
    new = [twin.matches[0] for twin in twins]
    await until(lambda: all(match.log.refunds for match in new))
    while new[0].log.number < old[0].log.number:
        await play_to(new, new[0].log.ply + 1, bottom=103)
    stale = asyncio.create_task(old[1].move("1/2"))
    asleep.process.send_signal(signal.SIGCONT)

    with pytest.raises(Refused):
        await stale
    await until(lambda: old[0].log.moves == old[1].log.moves == new[0].log.moves)
    record, _ = await asyncio.gather(*(match.play(quick("greedy")) for match in old))
    assert record == await new[0].result() and record.reason == "score"


async def test_a_synchronous_replica_loses_no_acknowledged_move(cluster):
    await asyncio.to_thread(cluster.postgres.configure, "synchronous_standby_names", "*")
    await cluster.add(2)
    async with Load(cluster.urls):
        await moves_flow(*cluster.nodes, count=100)
        await asyncio.to_thread(cluster.fail_over)
        await moves_flow(*cluster.nodes, count=100)
    assert not any("has lost events" in node.log() for node in cluster.nodes)
