"""Pruning: old games lose their moves and keep their results, so no rating or rank changes."""

from typing import NamedTuple

from ..ids import first_id_at
from ..storage import pruning
from ..storage.database import Database
from .pacing import throttled

_ROWS_PER_STEP = 20
_NOTICES_KEPT_MS = 600_000  # running nodes may not have read them yet


class Pruned(NamedTuple):
    """How many games lost their moves, and how many invitations were deleted."""

    games: int
    invitations: int


async def prune(db: Database, before: int, *, dry_run: bool) -> Pruned:
    """Delete the moves of finished games begun before a time, and invitations expired by then.

    Old records of used offers, and old notices to nodes, go too. With `dry_run`, only count.
    """

    async def delete_old(table: pruning.Prunable, limit: object) -> int:
        """Delete a table's rows that are older than `limit`, and return how many there are."""
        count, after = 0, ""
        while True:
            keys, after = await table.old_keys(db, after, limit)
            if not after:
                return count
            count += len(keys)
            for start in range(0, 0 if dry_run else len(keys), _ROWS_PER_STEP):
                async with throttled():
                    await db.write(table.delete(keys[start : start + _ROWS_PER_STEP]))

    pruned = Pruned(
        await delete_old(pruning.MOVES, first_id_at(before)),
        await delete_old(pruning.INVITATIONS, before),
    )
    if not dry_run:
        await delete_old(pruning.CLAIMS, first_id_at(before))
        kept_since = await db.now() - _NOTICES_KEPT_MS
        await delete_old(pruning.NOTICES, first_id_at(min(before, kept_since)))
    return pruned
