"""A seek, challenge or invitation of yours that waits for a taker."""

import asyncio
from contextlib import suppress
from typing import TYPE_CHECKING

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.messages import Cancel, Offer, Ok, Request

from .match import Match

if TYPE_CHECKING:
    from .inbox import Inbox

_WHY = {
    "declined": "{to} declined the challenge.",
    "expired": "{to} did not answer the challenge in time.",
    "cancelled": "The offer was cancelled.",
    "busy": "The offer was withdrawn, since you are in as many games as you allow.",
}


class OpenOffer:
    """It is posted again after a lost connection. `terms.id` is an invitation's code."""

    def __init__(self, inbox: "Inbox", request: Request, terms: Offer) -> None:
        self.terms = terms
        self._inbox, self._request = inbox, request
        self._outcome: Match | str | VoronoiError | None = None
        self._settled = asyncio.Event()

    async def wait(self) -> Match:
        """The game, or `Refused` with the code declined, expired, cancelled or busy."""
        await self._settled.wait()
        if isinstance(self._outcome, str):
            self._outcome = await self._inbox.watch(self._outcome)
        if isinstance(self._outcome, Match):
            return self._outcome
        assert self._outcome
        raise self._outcome

    async def cancel(self) -> Match | None:
        """Withdraw it. If that comes too late, here is the game that it started."""
        if not self._settled.is_set():
            try:
                await self._inbox.link.request(Cancel(offer=self.terms.id), Ok)
                self._close("cancelled")
            except Refused as refusal:
                if refusal.code != "offer_taken":
                    raise
        with suppress(Refused):
            return await self.wait()
        return None

    def _close(self, reason: str) -> None:
        why = _WHY.get(reason, "The offer was closed.").format(to=self.terms.to)
        self._settle(Refused(reason, why))

    def _settle(self, outcome: Match | str | VoronoiError) -> None:
        self._inbox.offers.pop(self.terms.id, None)
        if not self._settled.is_set():
            self._outcome = outcome
            self._settled.set()
