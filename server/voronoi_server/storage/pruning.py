"""What can be pruned: for each table, the rows that nothing will read again."""

from typing import NamedTuple

from .database import Change, Database

_PAGE = 200


class Prunable(NamedTuple):
    """`source` has a row for each `key`. `is_old` takes the values that `keys` is given."""

    source: str
    key: str
    is_old: str
    drop: Change

    async def keys(self, db: Database, after: str, *values: object) -> tuple[list[str], str | None]:
        """Those that are old among the next few, and where to go on from, if anywhere."""
        sql = f"""SELECT {self.key}, {self.is_old} FROM {self.source} {self.key} > ?
                  ORDER BY {self.key} LIMIT {_PAGE}"""
        rows = await db.fetch(sql, *values, after)
        return [key for key, is_old in rows if is_old], rows[-1][0] if rows else None


def _drop(table: str, key: str) -> Change:
    return Change(f"DELETE FROM {table} WHERE {key} IN ({{rows}})", "text")


# A pair's moves are read when it is rated, so both games stay until then.
MOVES = Prunable(
    "events WHERE number = 0 AND",
    "game",
    """game < ? AND NOT EXISTS (
           SELECT 1 FROM games WHERE id IN (game, game || '-2') AND live = 1
       ) AND NOT EXISTS (SELECT 1 FROM unrated_pairs WHERE pair = replace(game, '-2', ''))""",
    _drop("events", "game"),
)
INVITATIONS = Prunable("invitations WHERE", "code", "expires_at < ?", _drop("invitations", "code"))
# An invitation whose claim had gone could be taken again.
CLAIMS = Prunable(
    "claims WHERE",
    "offer",
    """game < ? AND NOT EXISTS (SELECT 1 FROM games WHERE id = game AND live = 1)
       AND NOT EXISTS (SELECT 1 FROM invitations WHERE code = claims.offer)""",
    _drop("claims", "offer"),
)
NOTICES = Prunable("notices WHERE", "id", "id < ?", _drop("notices", "id"))
