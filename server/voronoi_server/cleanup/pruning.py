"""Pruning: old games lose their moves and keep their results, so no rating or table changes."""

from typing import NamedTuple

from ..ids import first_id_at
from ..storage import pruning
from ..storage.database import Database
from .pacing import step

_ROWS_A_STEP = 20
_NOTICES_KEPT_MS = 600_000  # running nodes may not have read them yet


class Pruned(NamedTuple):
    games: int
    invitations: int


async def prune(db: Database, before: int, *, dry_run: bool) -> Pruned:
    """Of finished games that began before this time, and invitations that had expired by then."""

    async def sweep(table: pruning.Prunable, limit: object) -> int:
        count, after = 0, ""
        while True:
            keys, last = await table.keys(db, after, limit)
            if last is None:
                return count
            count, after = count + len(keys), last
            for first in range(0, 0 if dry_run else len(keys), _ROWS_A_STEP):
                async with step():
                    await db.write([(table.drop, (k,)) for k in keys[first : first + _ROWS_A_STEP]])

    pruned = Pruned(
        await sweep(pruning.MOVES, first_id_at(before)), await sweep(pruning.INVITATIONS, before)
    )
    if not dry_run:
        await sweep(pruning.CLAIMS, first_id_at(before))
        await sweep(pruning.NOTICES, first_id_at(min(before, await db.now() - _NOTICES_KEPT_MS)))
    return pruned
