"""What each claimed name looks like, so that no look-alike of it can be claimed.

A claim writes its rows with `exempt` empty, and the key (skeleton, exempt) settles any race. Rows
that are filled in for a name that is there already have that name in `exempt`, so they never clash.
"""

from contextlib import suppress

from .. import names
from ..computing import compute
from ..errors import Conflict
from .database import Change, Database, Write

_NAMES_A_STEP = 500

_CLAIM = Change("INSERT INTO skeletons {rows}", "text text text text")
_FILL_IN = Change(
    """INSERT INTO skeletons {rows} ON CONFLICT (skeleton, exempt)
       DO UPDATE SET edition = excluded.edition""",
    _CLAIM.types,
)
_HOLDERS = Change(
    """SELECT player FROM skeletons WHERE skeleton IN ({rows})
       AND (exempt = '' OR EXISTS (SELECT 1 FROM players WHERE name = player))""",
    "text",
)


def claim(name: str) -> Write:
    return [(_CLAIM, (each, "", name, names.edition())) for each in names.skeletons(name)]


async def look_alike(db: Database, name: str) -> str | None:
    """A claimed name that this one could be taken for."""
    rows = await db.fetch_for(_HOLDERS, [(each,) for each in names.skeletons(name)])
    return min((player for (player,) in rows), default=None)


async def fill_in(db: Database) -> None:
    """For names from a release that had no skeletons, or that had other Unicode data."""
    sql = """SELECT key, name FROM players WHERE key > ? AND kind = 'named' AND NOT EXISTS (
             SELECT 1 FROM skeletons WHERE player = name AND edition = ?) ORDER BY key LIMIT ?"""
    await compute(names.prototypes)  # or the first claim would wait for it, on the loop
    after, edition = "", names.edition()
    while found := await db.fetch(sql, after, edition, _NAMES_A_STEP):
        rows = [(each, name, name, edition) for _, name in found for each in names.skeletons(name)]
        with suppress(Conflict):  # another node is doing the same
            await db.write([(_FILL_IN, row) for row in rows])
            after = found[-1][0]
