"""The SQL for accounts, which are keyed by the `name_key` of their name."""

import re
from dataclasses import dataclass
from typing import Literal

from voronoi_protocol.messages import Player
from voronoi_protocol.names import name_key

from .database import Database, Row, RowChange, Sql

Kind = Literal["named", "guest", "house", "deleted"]

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")

_ADD = Sql("INSERT INTO players {rows}", "text text text text int8 int8 int8")
_MARK_BOT = Sql("UPDATE players SET bot = 1 WHERE key IN ({rows})", "text")
_SET_ACCESS = Sql(
    """INSERT INTO players {rows} ON CONFLICT (key)
       DO UPDATE SET token_hash = excluded.token_hash, banned = excluded.banned
       WHERE players.kind <> 'deleted'""",
    _ADD.types,
)


@dataclass(frozen=True, slots=True)
class Account:
    name: str
    token_hash: str
    kind: Kind
    bot: bool
    banned: bool
    created_at: int

    @property
    def player(self) -> Player:
        """The account's public identity, as messages show it."""
        guest, house = self.kind == "guest", self.kind == "house"
        return Player(name=self.name, bot=self.bot, guest=guest, house=house)

    @property
    def row(self) -> Row:
        """The account as a row of the table `players`."""
        flags = int(self.bot), int(self.banned)
        return name_key(self.name), self.name, self.token_hash, self.kind, *flags, self.created_at


async def find(db: Database, name: str) -> Account | None:
    """Return the account with a name, whatever its case, or None."""
    sql = "SELECT * FROM players WHERE key = ?"
    if _UNSTORABLE.search(name) or not (rows := await db.fetch(sql, name_key(name))):
        return None
    _, spelt, token_hash, kind, bot, banned, created_at = rows[0]
    return Account(spelt, token_hash, kind, bool(bot), bool(banned), created_at)


def add(account: Account) -> RowChange:
    """Return the row that inserts a new account."""
    return _ADD, account.row


def mark_bot(name: str) -> RowChange:
    """Return the row that flags an account as a bot's."""
    return _MARK_BOT, (name_key(name),)


def set_access(account: Account) -> RowChange:
    """Return the row that updates an account's token hash and ban, unless it is deleted."""
    return _SET_ACCESS, account.row
