"""The database moves or is copied, and each node must know which one it is on."""

import asyncio
from contextlib import ExitStack

import pytest

from tests.support.relay import Alias
from tests.support.services import PgBouncer, Postgres, with_port
from tests.support.stage import Stage
from tests.support.waiting import until
from voronoi_server.errors import Unavailable
from voronoi_server.storage import open_database, uptime


@pytest.fixture
def primary():
    with Postgres() as server:
        yield server


async def moves(wire, game, ply, point):
    """Sent again while it is refused, as the library does."""

    async def is_taken():
        return (await wire.ask("move", game=game, ply=ply, points=[point]))["type"] == "ok"

    await until(is_taken, 15)


def stored(server, database, game):
    query = f"SELECT count(*) FROM events WHERE game = '{game}' AND body LIKE '%\"moved\"%'"
    return int(server.sql(query, with_port(database, server.port)))


async def back(stage, wire):
    """The same player, since a node that loses its database sends its connections away."""
    await until(lambda: stage.node.time.fault is None, 15)
    return await stage.wire(wire.name, token=wire.welcome["token"])


@pytest.mark.parametrize("route", ["name", "two hosts", "pooler"])
async def test_nodes_leave_a_demoted_primary_and_meet_again_on_the_new_one(primary, redis, route):
    database = primary.new_database()
    with primary.replica() as replica, Alias(primary.port) as name, ExitStack() as stack:
        address = with_port(database, name.port)
        if route == "two hosts":
            address = database.replace("@", f"@127.0.0.1:{replica.port},")
        elif route == "pooler":
            pooler = stack.enter_context(PgBouncer(name.port))
            address = with_port(database, pooler.port)
        async with Stage(address) as a, Stage(address) as b:
            await asyncio.gather(a.start(redis=redis.url), b.start(redis=redis.url))
            white, black, game = await a.game()
            await moves(white, game, 0, "1/2")
            await asyncio.to_thread(primary.demote)
            await until(lambda: a.node.time.fault and b.node.time.fault)
            await asyncio.to_thread(replica.catch_up, primary)
            await asyncio.to_thread(replica.promote)
            name.point_at(replica.port)

            await moves(await back(b, black), game, 1, "1/4")
            assert (stored(primary, database, game), stored(replica, database, game)) == (1, 2)
            await (await back(a, white)).do("ping")
            await b.wire("newcomer")
            await until(lambda: a.node.presence.find("newcomer"))


async def test_a_primary_that_comes_back_as_a_standby_is_not_even_read(primary):
    database = primary.new_database()
    db = await open_database(database)
    await asyncio.to_thread(primary.restart_as_standby)
    with pytest.raises(Unavailable, match="read-only"):
        await uptime.last_heartbeat(db)
    primary.promote()
    await db.write([uptime.heartbeat(1)])
    await db.close()


async def test_a_switch_that_fails_no_query_is_an_outage_all_the_same(primary, redis):
    database = primary.new_database()
    with primary.replica() as replica, Alias(primary.port) as name:
        async with Stage(with_port(database, name.port)) as stage:
            await stage.start(redis=redis.url)
            await asyncio.to_thread(replica.hold_behind, primary)
            await asyncio.to_thread(replica.promote)
            known = stage.node.time.outages
            name.point_at(replica.port)
            await stage.node.db.pool.expire_connections()
            await until(lambda: stage.node.time.outages != known, 10)


async def test_a_node_never_uses_two_primaries_at_once(primary):
    database = primary.new_database()
    await (await open_database(database)).close()
    with primary.copy() as other, Alias(primary.port) as name:
        db = await open_database(with_port(database, name.port))

        async def ports():
            reads = (db.fetch("SELECT inet_server_port()") for _ in range(3))
            answers = await asyncio.gather(*reads, return_exceptions=True)
            return {rows[0][0] for rows in answers if isinstance(rows, list)}

        name.point_at(other.port)
        first, second = await ports(), await ports()  # the first makes the pool grow
        await db.close()
    assert other.port in first and second == {other.port}


async def test_with_a_synchronous_replica_nothing_is_acknowledged_that_it_lacks(
    primary, monkeypatch
):
    database = primary.new_database()
    primary.configure("synchronous_commit", "local")
    with primary.replica() as replica, PgBouncer(primary.port) as pooler:
        primary.configure("synchronous_standby_names", "*")
        db = await open_database(with_port(database, pooler.port))
        await db.write([uptime.heartbeat(1)])
        replica.hold_behind(primary)
        with monkeypatch.context() as patch, pytest.raises(Unavailable):
            patch.setattr("voronoi_server.storage.postgres.TIMEOUT_SECONDS", 0.5)
            await db.write([uptime.heartbeat(2)])
        assert (
            await uptime.last_heartbeat(db) == 1
        )  # or a move that is sent again would be found there
        await db.close()
        replica.promote()
        assert replica.sql("SELECT at FROM beats", with_port(database, replica.port)) == "1"


@pytest.mark.parametrize("kind", ["dump", "template", "physical"])
async def test_a_copy_of_the_database_on_the_same_redis_is_another_service(primary, redis, kind):
    database = primary.new_database()
    async with Stage(database) as first:
        white, _, game = await (await first.start(redis=redis.url)).game()
    with ExitStack() as stack:
        if kind == "physical":
            copy = with_port(database, stack.enter_context(primary.copy()).port)
        elif kind == "template":
            copy = primary.new_database("--template", database.rpartition("/")[2])
        else:
            copy = primary.new_database()
            primary.tool("psql", "-X", copy, input=primary.tool("pg_dump", database))
        async with Stage(database) as real, Stage(database) as twin, Stage(copy) as staging:
            for stage in (real, twin, staging):
                await stage.start(redis=redis.url)
            fan = await real.wire()
            await fan.do("watch", game=game)
            await moves(await back(staging, white), game, 0, "1/2")
            await moves(await back(twin, white), game, 0, "1/3")
            assert (await fan.expect("moved"))["points"] == ["1/3"]
            await until(lambda: real.node.replication.peers)
            assert list(real.node.replication.peers) == [twin.node.replication.node]
            assert not staging.node.replication.peers


async def test_a_restore_in_place_is_an_outage_and_the_nodes_stay_in_touch(two, postgres):
    a, b = two
    dump = await asyncio.to_thread(postgres.tool, "pg_dump", "--clean", a.database)
    before, known = a.node.time.incarnation, a.node.time.outages
    dump = "SET deadlock_timeout = '1min';" + dump  # in a deadlock, a node gives way
    await asyncio.to_thread(postgres.tool, "psql", "-X1", a.database, input=dump)
    await until(lambda: before != a.node.time.incarnation == b.node.time.incarnation)
    await until(lambda: a.node.time.outages != known)
    await b.wire("newcomer")
    await until(lambda: a.node.presence.find("newcomer"))
