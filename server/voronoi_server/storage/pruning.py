"""The SQL for pruning: for each table, the rows that nothing will read again."""

from typing import NamedTuple

from .database import Database, Sql, Write

_PAGE_SIZE = 200


class Prunable(NamedTuple):
    """How to find and delete a table's old rows.

    The rows that meet the condition `listed` have each `key` once. The condition `is_old` takes
    the `limit` of `old_keys`.
    """

    table: str
    key: str
    is_old: str
    listed: str = "TRUE"

    async def old_keys(self, db: Database, after: str, limit: object) -> tuple[list[str], str]:
        """Scan a page of the table after the key `after` for rows that are older than `limit`.

        Returns their keys, and the last key scanned, which is empty at the table's end.
        """
        sql = f"""SELECT {self.key}, {self.is_old} FROM {self.table}
                  WHERE {self.listed} AND {self.key} > ? ORDER BY {self.key} LIMIT {_PAGE_SIZE}"""
        rows = await db.fetch(sql, limit, after)
        return [key for key, is_old in rows if is_old], rows[-1][0] if rows else ""

    def delete(self, keys: list[str]) -> Write:
        """Return the write that deletes all rows with these keys."""
        sql = Sql(f"DELETE FROM {self.table} WHERE {self.key} IN ({{rows}})", "text")
        return [(sql, (key,)) for key in keys]


# A pair's moves are read when it is rated, so both games stay until then.
MOVES = Prunable(
    "events",
    "game",
    """game < ? AND NOT EXISTS (
           SELECT 1 FROM games WHERE id IN (game, game || '-2') AND live = 1
       ) AND NOT EXISTS (SELECT 1 FROM unrated_pairs WHERE pair = replace(game, '-2', ''))""",
    listed="number = 0",
)
INVITATIONS = Prunable("invitations", "code", "expires_at < ?")
# An invitation whose claim had gone could be taken again.
CLAIMS = Prunable(
    "claims",
    "offer",
    """game < ? AND NOT EXISTS (SELECT 1 FROM games WHERE id = game AND live = 1)
       AND NOT EXISTS (SELECT 1 FROM invitations WHERE code = claims.offer)""",
)
NOTICES = Prunable("notices", "id", "id < ?")
