"""A seek, challenge or invitation of yours that waits for a taker."""

import asyncio
from contextlib import suppress
from functools import partial
from typing import Protocol

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.messages import Cancel, Offer, Offered, Ok, Request

from .match import Match, MatchSource
from .reconnection import as_repeat

_GRACE_SECONDS = 1  # for an acceptance at the last moment
_WHY = {
    "declined": "{to} declined the challenge.",
    "expired": "{to} did not answer in time.",
    "cancelled": "The offer was cancelled.",
    "busy": "The offer was withdrawn, since you are in as many games as you allow.",
}


class OfferSource(MatchSource, Protocol):
    offers: dict[str, "OpenOffer"]

    def note(self, offer: "OpenOffer", reply: Offered) -> None: ...


class OpenOffer:
    """It is posted again after a lost connection. `terms.id` is an invitation's code."""

    def __init__(self, state: OfferSource, request: Request, terms: Offer) -> None:
        self.terms = terms
        self.unrated: str | None = None
        """Why its pair will move no rating, though it was offered as rated."""
        self._state, self._request = state, request
        self._outcome: Match | str | VoronoiError | None = None
        self._settled = asyncio.Event()
        self._lock = asyncio.Lock()
        self._expiry: asyncio.TimerHandle | None = None

    async def wait(self) -> Match:
        """The game, or `Refused` with the code declined, expired, cancelled or busy."""
        await self._settled.wait()
        if isinstance(self._outcome, str):
            self._outcome = await self._state.watch(self._outcome)
        if isinstance(self._outcome, Match):
            return self._outcome
        assert self._outcome
        raise self._outcome

    async def cancel(self) -> Match | None:
        """Withdraw it. If that comes too late, here is the game that it started."""
        async with self._lock:  # or the cancel could overtake a repeat of the offer
            if not self._settled.is_set():
                try:
                    await self._state.connection.request(Cancel(offer=self.terms.id), Ok)
                    self._close("cancelled")
                except Refused as refusal:
                    if refusal.code != "offer_taken":
                        raise
                    await self._post_again()  # which names the game, should its start be missed
        with suppress(Refused):
            return await self.wait()
        return None

    async def _withdraw(self) -> None:
        """Nobody waits for this offer any more, so nobody would play its game."""
        with suppress(VoronoiError):
            if match := await self.cancel():
                await match.abort()

    async def _renew(self) -> None:
        async with self._lock:
            await self._post_again()

    async def _post_again(self) -> None:
        # An invitation's code follows from its maker's name, so a repeat would make another.
        was_guests = (
            self.terms.kind == "invitation" and self.terms.by.name == self._state.former_name
        )
        if not self._settled.is_set() and not was_guests:
            try:
                note = partial(self._state.note, self)
                await self._state.connection.request(as_repeat(self._request), Offered, note)
            except Refused as refusal:
                self._settle(refusal)

    def _watch_expiry(self) -> None:
        """A server does not announce that of an invitation."""
        if self.terms.kind == "invitation" and self.terms.expires_at and self._expiry is None:
            seconds = (self.terms.expires_at - self._state.connection.now()) / 1000 + _GRACE_SECONDS
            self._expiry = asyncio.get_running_loop().call_later(seconds, self._close, "expired")

    def _close(self, reason: str) -> None:
        why = _WHY.get(reason, "The offer was closed.").format(to=self.terms.to or "Your guest")
        self._settle(Refused(reason, why))

    def _settle(self, outcome: Match | str | VoronoiError) -> None:
        self._state.offers.pop(self.terms.id, None)
        if self._expiry:
            self._expiry.cancel()
        if not self._settled.is_set():
            self._outcome = outcome
            self._settled.set()
