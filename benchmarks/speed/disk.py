"""The disk space that a finished game takes in SQLite."""

import asyncio
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from subprocess import DEVNULL
from typing import Annotated

from .player_pairs import N
from .servers import voronoi_server
from .targets import Unmeasurable, check_target, int_option

MOST_KB_A_GAME = 6.6  # what the first release takes


async def disk(games: Annotated[int, int_option("Games to store.")] = 500) -> bool:
    """Measure the size of a new SQLite database after a load test, for each game."""
    with tempfile.TemporaryDirectory() as folder:
        database = Path(folder) / "voronoi.db"
        async with voronoi_server("--database", str(database)) as server:
            options = "--server", server.url, "--games", str(games), "-n", str(N)
            load_test = await asyncio.create_subprocess_exec(
                sys.executable, "-m", "voronoi_client", "loadtest", *options, stdout=DEVNULL
            )
            if await load_test.wait():
                raise Unmeasurable("The load test failed.")
        with closing(sqlite3.connect(database)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # as a clean stop does
        stored_bytes = database.stat().st_size
    return check_target(f"kB a game at n = {N}", stored_bytes / 1000 / games, MOST_KB_A_GAME)
