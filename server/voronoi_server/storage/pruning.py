"""The SQL for pruning: for each table, the rows that nothing will read again."""

from typing import NamedTuple

from .database import Database, Sql

_PAGE_SIZE = 200


class Prunable(NamedTuple):
    """How to find and delete a table's old rows.

    `source` has a row for each `key`, and the condition `is_old` takes the values of `old_keys`.
    """

    source: str
    key: str
    is_old: str
    drop: Sql

    async def old_keys(
        self, db: Database, after: str, *values: object
    ) -> tuple[list[str], str | None]:
        """Return the old keys in the page after `after`, and that page's last key, if any."""
        sql = f"""SELECT {self.key}, {self.is_old} FROM {self.source} {self.key} > ?
                  ORDER BY {self.key} LIMIT {_PAGE_SIZE}"""
        rows = await db.fetch(sql, *values, after)
        return [key for key, is_old in rows if is_old], rows[-1][0] if rows else None


def _delete(table: str, key: str) -> Sql:
    return Sql(f"DELETE FROM {table} WHERE {key} IN ({{rows}})", "text")


# A pair's moves are read when it is rated, so both games stay until then.
MOVES = Prunable(
    "events WHERE number = 0 AND",
    "game",
    """game < ? AND NOT EXISTS (
           SELECT 1 FROM games WHERE id IN (game, game || '-2') AND live = 1
       ) AND NOT EXISTS (SELECT 1 FROM unrated_pairs WHERE pair = replace(game, '-2', ''))""",
    _delete("events", "game"),
)
INVITATIONS = Prunable(
    "invitations WHERE", "code", "expires_at < ?", _delete("invitations", "code")
)
# An invitation whose claim had gone could be taken again.
CLAIMS = Prunable(
    "claims WHERE",
    "offer",
    """game < ? AND NOT EXISTS (SELECT 1 FROM games WHERE id = game AND live = 1)
       AND NOT EXISTS (SELECT 1 FROM invitations WHERE code = claims.offer)""",
    _delete("claims", "offer"),
)
NOTICES = Prunable("notices WHERE", "id", "id < ?", _delete("notices", "id"))
