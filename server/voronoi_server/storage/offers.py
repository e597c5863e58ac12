"""The SQL for the lobby: invitations, and the claims that mark offers as used."""

from collections.abc import Iterable

from voronoi_protocol.messages import Offer

from .database import Database, RowChange, Sql

CANCELLED = ""
"""What a claim holds in place of a game's id if the offer was withdrawn."""

_CLAIM = Sql("INSERT INTO claims {rows}", "text text")
_CLAIMED = Sql("SELECT offer, game FROM claims WHERE offer IN ({rows})", "text")
_INVITE = Sql("INSERT INTO invitations {rows}", "text text int8 text")
_NUMBER_START = Sql("INSERT INTO turnstiles {rows}", "text int8")


def claim(offer: str, game: str) -> RowChange:
    """Return the row that marks an offer as used by a game. Its key allows only one."""
    return _CLAIM, (offer, game)


async def claimed(db: Database, offers: Iterable[str]) -> dict[str, str]:
    """Return the game's id, or `CANCELLED`, for each of these offers that is used."""
    return dict(await db.fetch_for(_CLAIMED, [(id,) for id in offers]))


async def game_of(db: Database, offer: str) -> str | None:
    """Return the id of the game that an offer started, `CANCELLED`, or None if it is unused."""
    return (await claimed(db, [offer])).get(offer)


def add_invitation(offer: Offer) -> RowChange:
    return _INVITE, (offer.id, offer.by.name, offer.expires_at, offer.model_dump_json())


async def find_invitation(db: Database, code: str) -> Offer | None:
    """Return the invitation with a code, even if it is used or expired, or else None."""
    rows = await db.fetch("SELECT offer FROM invitations WHERE code = ?", code.lower())
    return Offer.model_validate_json(rows[0][0]) if rows else None


async def invitations_by(db: Database, player: str) -> list[Offer]:
    """Return a player's latest 500 invitations, whether open, used or expired."""
    sql = "SELECT offer FROM invitations WHERE player = ? ORDER BY expires_at DESC LIMIT 500"
    return [Offer.model_validate_json(text) for (text,) in await db.fetch(sql, player)]


async def count_open_invitations(db: Database, player: str, now: int) -> int:
    sql = """SELECT count(*) FROM invitations WHERE player = ? AND expires_at > ?
             AND NOT EXISTS (SELECT 1 FROM claims WHERE claims.offer = code)"""
    return int((await db.fetch(sql, player, now))[0][0])


async def next_start_row(db: Database, player: str) -> RowChange:
    """Return a row to write with a player's new game, which conflicts if another starts first.

    It holds the player's next sequence number. A node that reads this, counts the player's games,
    and then writes the row knows that no other node started one in between.
    """
    sql = "SELECT coalesce(max(number), 0) + 1 FROM turnstiles WHERE player = ?"
    return _NUMBER_START, (player, (await db.fetch(sql, player))[0][0])
