"""Taking a SQLite database back in time, as a restore or a failover does."""

import asyncio
import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path


def back_up(database):
    copy = Path(database).with_name("backup.db")
    with closing(sqlite3.connect(database)) as live, closing(sqlite3.connect(copy)) as target:
        live.backup(target)
    return copy


def restore(server, copy):
    server.stop(signal.SIGKILL)
    for suffix in ("-wal", "-shm"):
        Path(server.database + suffix).unlink(missing_ok=True)
    shutil.copy(copy, server.database)
    server.start()


def restore_in_place(database, copy):
    with (
        closing(sqlite3.connect(copy)) as old,
        closing(sqlite3.connect(database, timeout=30)) as live,
    ):
        old.backup(live)


def restore_rewritten(server, copy, point, other):
    """As if the game had gone on from the backup, as far as before, but by another point."""
    with closing(sqlite3.connect(copy)) as db, db:
        changed = db.execute(
            "UPDATE events SET body = replace(body, ?1, ?2) WHERE instr(body, ?1)",
            [f'"{point}"', f'"{other}"'],
        )
        assert changed.rowcount == 1
    restore(server, copy)


def restoring_in_second_game(server, bot):
    """The bot, but in its second game of three moves the server goes back into its first."""
    copies, turns = [], 0

    async def restoring(game):
        nonlocal turns
        if (turns := turns + 1) == 2:
            copies.append(back_up(server.database))
        elif turns == 5:
            await asyncio.to_thread(restore, server, copies[0])
        return await bot(game)

    return restoring
