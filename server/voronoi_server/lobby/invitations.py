"""Invitations: offers by link, which are stored because their maker may be offline."""

import asyncio
from contextlib import suppress

from voronoi_protocol import Refused
from voronoi_protocol.messages import Invite, Offer, Offered

from ..errors import Conflict
from ..games.live_games import LiveGames
from ..ids import invitation_code
from ..sessions.session import Session
from ..settings import Settings
from ..storage import offers
from .open_offers import check_offer_limit


class Invitations:
    def __init__(self, live: LiveGames, settings: Settings) -> None:
        self._db, self._now, self._settings = live.db, live.time.now, settings
        self._limit_lock = asyncio.Lock()

    async def invite(self, session: Session, request: Invite) -> Offered:
        """Store a new invitation, or return the existing one if the request is a repeat."""
        session.arenas.check_played(request.rules.arena)
        offer = Offer(
            id=invitation_code(session.player.name, request.key),
            kind="invitation",
            by=session.player,
            rules=request.rules,
            clock=request.clock,
            color=request.color,
            expires_at=self._now() + round(self._settings.invitation_seconds * 1000),
        )
        async with self._limit_lock:
            if await offers.find_invitation(self._db, offer.id) is None:
                unused = await offers.count_open_invitations(self._db, offer.by.name, self._now())
                check_offer_limit(self._settings.limits, "invitations", unused)
                with suppress(Conflict):  # a repeat of this request has won, on another node
                    await self._db.write([offers.add_invitation(offer)])
                    return Offered(offer=offer)
        known = await self.get(offer.id)
        session.arenas.check_played(known.offer.rules.arena)
        return known

    async def get(self, code: str) -> Offered:
        """Return an open invitation, or a used one with its game. Otherwise raise `Refused`."""
        if known := await self.find(code):
            return known
        raise Refused("no_such_offer", "That invitation has expired, or was cancelled.")

    async def find(self, code: str) -> Offered | None:
        """Return an open invitation, or a used one with its game. Otherwise return None."""
        offer = await offers.find_invitation(self._db, code)
        if offer is None:
            return None
        game = await offers.game_of(self._db, offer.id)
        is_open = game is None and (offer.expires_at or 0) > self._now()
        return Offered(offer=offer, game=game) if game or is_open else None
