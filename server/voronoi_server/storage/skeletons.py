"""The SQL for claimed names' confusable skeletons, which stop look-alikes from being claimed.

A claim writes its rows with `exempt` empty, and the key (skeleton, exempt) decides any race. Rows
that are backfilled for an existing name have that name in `exempt`, so they never clash.
"""

from contextlib import suppress

from .. import name_rules
from ..compute_thread import compute
from ..errors import Conflict
from .database import Database, Sql, Write

_NAMES_PER_STEP = 500

_CLAIM = Sql("INSERT INTO skeletons {rows}", "text text text text")
_BACKFILL = Sql(
    """INSERT INTO skeletons {rows} ON CONFLICT (skeleton, exempt)
       DO UPDATE SET edition = excluded.edition""",
    _CLAIM.types,
)
_HOLDERS = Sql(
    """SELECT player FROM skeletons WHERE skeleton IN ({rows})
       AND (exempt = '' OR EXISTS (SELECT 1 FROM players WHERE name = player))""",
    "text",
)


def claim(name: str) -> Write:
    """Return the rows that reserve a new player's name against names that look like it."""
    return [(_CLAIM, (each, "", name, name_rules.edition())) for each in name_rules.skeletons(name)]


async def find_look_alike(db: Database, name: str) -> str | None:
    """Return a claimed name that could be mistaken for `name`, or None."""
    rows = await db.fetch_for(_HOLDERS, [(each,) for each in name_rules.skeletons(name)])
    return min((player for (player,) in rows), default=None)


async def backfill(db: Database) -> None:
    """Store the forms used to detect look-alike names, where a player's are missing or outdated."""
    sql = """SELECT key, name FROM players WHERE key > ? AND kind = 'named' AND NOT EXISTS (
             SELECT 1 FROM skeletons WHERE player = name AND edition = ?) ORDER BY key LIMIT ?"""
    await compute(name_rules.prototypes)  # or the first claim would wait for it, on the loop
    after, edition = "", name_rules.edition()
    while found := await db.fetch(sql, after, edition, _NAMES_PER_STEP):
        rows = [
            (each, name, name, edition) for _, name in found for each in name_rules.skeletons(name)
        ]
        with suppress(Conflict):  # another node is doing the same
            await db.write([(_BACKFILL, row) for row in rows])
            after = found[-1][0]
