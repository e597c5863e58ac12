"""What the lobby stores: which offers are used up, and invitations."""

from collections.abc import Iterable

from voronoi_protocol.messages import Offer

from .database import Change, Database, RowChange

CANCELLED = ""
"""In place of a game, for an offer that was withdrawn."""

_CLAIM = Change("INSERT INTO claims {rows}", "text text")
_CLAIMED = Change("SELECT offer, game FROM claims WHERE offer IN ({rows})", "text")
_INVITE = Change("INSERT INTO invitations {rows}", "text text int8 text")
_NUMBER_START = Change("INSERT INTO turnstiles {rows}", "text int8")


def claim(offer: str, game: str) -> RowChange:
    """Written with a game's first event, so that an offer starts one game at most."""
    return _CLAIM, (offer, game)


async def claimed(db: Database, offers: Iterable[str]) -> dict[str, str]:
    return dict(await db.fetch_for(_CLAIMED, [(id,) for id in offers]))


async def game_of(db: Database, offer: str) -> str | None:
    return (await claimed(db, [offer])).get(offer)


def invite(offer: Offer) -> RowChange:
    return _INVITE, (offer.id, offer.by.name, offer.expires_at, offer.model_dump_json())


async def invitation(db: Database, code: str) -> Offer | None:
    rows = await db.fetch("SELECT offer FROM invitations WHERE code = ?", code.lower())
    return Offer.model_validate_json(rows[0][0]) if rows else None


async def invitations_by(db: Database, player: str) -> list[Offer]:
    """The latest, whether open, used or expired."""
    sql = "SELECT offer FROM invitations WHERE player = ? ORDER BY expires_at DESC LIMIT 500"
    return [Offer.model_validate_json(text) for (text,) in await db.fetch(sql, player)]


async def open_invitations(db: Database, player: str, now: int) -> int:
    sql = """SELECT count(*) FROM invitations WHERE player = ? AND expires_at > ?
             AND NOT EXISTS (SELECT 1 FROM claims WHERE claims.offer = code)"""
    return int((await db.fetch(sql, player, now))[0][0])


async def next_start(db: Database, player: str) -> RowChange:
    """A row that only one game can be started with, until the next is asked for.

    A node that reads this, then counts the player's games, and then writes the row with a new
    game knows that no other node started one in between.
    """
    sql = "SELECT coalesce(max(number), 0) + 1 FROM turnstiles WHERE player = ?"
    return _NUMBER_START, (player, (await db.fetch(sql, player))[0][0])
