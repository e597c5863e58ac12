"""The operator's commands, on a stage's database."""

import asyncio

from .processes import VORONOI_SERVER, run


async def operate(stage, *arguments, status=0):
    """What the command prints: on standard error, if it is to fail."""
    done = await asyncio.to_thread(run, *VORONOI_SERVER, *arguments, "--database", stage.database)
    assert done.returncode == status, done.stderr
    return (done.stderr if status else done.stdout).strip()


async def every_row(stage):
    """All that is stored, but for the heartbeat."""
    db = stage.node.db
    listing = "SELECT name FROM sqlite_master WHERE type = 'table'"
    if db.shared:
        listing = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
    tables = {name for (name,) in await db.fetch(listing)} - {"beats", "outages"}
    return {table: sorted(await db.fetch(f"SELECT * FROM {table}"), key=str) for table in tables}
