import asyncpg
import pytest

from tests.support.stage import Stage
from voronoi_server.storage import games, offers, open_database
from voronoi_server.storage.database import Sql

NOTE_THE_SETTING = """
    CREATE TABLE seen (setting TEXT);
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO seen VALUES (current_setting('synchronous_commit'));
        RETURN NULL;
    END $$;
    CREATE TRIGGER note AFTER INSERT ON events FOR EACH ROW EXECUTE FUNCTION note()"""


async def test_a_move_waits_for_the_disk_though_the_databases_default_is_not_to(postgres):
    address = postgres.new_database()
    async with Stage(address) as stage:
        db = await asyncpg.connect(address)
        stage.push_async_callback(db.close)
        name = address.rpartition("/")[2]
        await db.execute(f"ALTER DATABASE {name} SET synchronous_commit = off")
        await stage.start()
        await db.execute(NOTE_THE_SETTING)
        white, _, game = await stage.game()
        await white.do("move", game=game, ply=0, points=["1/2"])
        assert [setting for (setting,) in await db.fetch("SELECT * FROM seen")] == ["on", "on"]


@pytest.mark.parametrize(
    ("query", "row"),
    [(games._EVENTS_FROM, ("g", 0)), (games._SUMMARIES, ("g",)), (offers._CLAIMED, ("o",))],
    ids=["events", "games", "claims"],
)
async def test_rows_are_found_by_key_in_a_table_that_is_still_small(postgres, query, row):
    """The plan is kept, and would read the whole table however large that became."""
    db = await open_database(postgres.new_database())
    try:
        steps = await db.fetch_for(Sql(f"EXPLAIN {query.sql}", query.types), [row] * 200)
    finally:
        await db.close()
    plan = "\n".join(step for (step,) in steps)
    assert "Index Cond" in plan and "Seq Scan" not in plan
