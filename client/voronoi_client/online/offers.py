"""An offer that this client has posted, from then until its game starts or it closes."""

import asyncio
from contextlib import suppress
from functools import partial
from typing import Protocol

from voronoi_protocol import Refused, VoronoiError
from voronoi_protocol.messages import Cancel, Offer, Offered, Ok, Request

from .match import Match, MatchSource
from .reconnection import as_resend

_GRACE_SECONDS = 1  # for an acceptance at the last moment
_CLOSE_MESSAGES = {
    "declined": "{to} declined the challenge.",
    "expired": "{to} did not answer in time.",
    "cancelled": "The offer was cancelled.",
    "busy": "The offer was withdrawn, since you are in as many games as you allow.",
}


class OfferSource(MatchSource, Protocol):
    """What an offer needs of the client that posted it. `ClientState` implements it."""

    offers: dict[str, "OpenOffer"]

    def apply_offered(self, offer: "OpenOffer", reply: Offered) -> None: ...


class OpenOffer:
    """A seek, challenge or invitation that you have posted.

    `terms` is the offer as the server lists it, and `terms.id` is an invitation's code. `unrated`
    is the reason why a pair that was offered as rated will not be rated, or None. The offer is
    posted again after a lost connection.
    """

    def __init__(self, state: OfferSource, request: Request, terms: Offer) -> None:
        self.terms = terms
        self.unrated: str | None = None
        self._state, self._request = state, request
        self._outcome: Match | str | VoronoiError | None = None
        """The game or its id, or else the error that closed the offer."""
        self._resolved = asyncio.Event()
        self._lock = asyncio.Lock()
        self._expiry: asyncio.TimerHandle | None = None

    async def wait(self) -> Match:
        """Wait for somebody to accept the offer, and return the game.

        If the offer closes first, raise `Refused` with the code `declined`, `expired`, `cancelled`
        or `busy`. Cancelling the wait leaves the offer open.
        """
        await self._resolved.wait()
        if isinstance(self._outcome, str):
            self._outcome = await self._state.watch(self._outcome)
        if isinstance(self._outcome, Match):
            return self._outcome
        assert self._outcome
        raise self._outcome

    async def cancel(self) -> Match | None:
        """Withdraw the offer and return None, or return its game if it was accepted first."""
        async with self._lock:  # or the cancel could overtake a repeat of the offer
            if not self._resolved.is_set():
                try:
                    await self._state.connection.request(Cancel(offer=self.terms.id), Ok)
                    self._close("cancelled")
                except Refused as refusal:
                    if refusal.code != "offer_taken":
                        raise
                    await self._post_again()  # the reply names the game, if its start was missed
        with suppress(Refused):
            return await self.wait()
        return None

    async def _withdraw(self) -> None:
        """Cancel the offer, and abort its game if one has started, since nobody would play it."""
        with suppress(VoronoiError):
            if match := await self.cancel():
                await match.abort()

    async def _renew(self) -> None:
        """Post the offer again after a reconnection, unless it has closed meanwhile."""
        async with self._lock:
            await self._post_again()

    async def _post_again(self) -> None:
        """Resend the offer's request if the offer is still open. The caller holds the lock."""
        # An invitation's code follows from its maker's name, so a repeat would make another.
        was_made_as_guest = (
            self.terms.kind == "invitation" and self.terms.by.name == self._state.former_name
        )
        if not self._resolved.is_set() and not was_made_as_guest:
            try:
                on_reply = partial(self._state.apply_offered, self)
                await self._state.connection.request(as_resend(self._request), Offered, on_reply)
            except Refused as refusal:
                self._resolve(refusal)

    def _schedule_expiry(self) -> None:
        """Start a timer that closes an invitation as it expires, which no server announces."""
        if self.terms.kind == "invitation" and self.terms.expires_at and self._expiry is None:
            seconds = (self.terms.expires_at - self._state.connection.now()) / 1000 + _GRACE_SECONDS
            self._expiry = asyncio.get_running_loop().call_later(seconds, self._close, "expired")

    def _close(self, reason: str) -> None:
        """Resolve the offer with a `Refused` whose code is `reason`."""
        message = _CLOSE_MESSAGES.get(reason, "The offer was closed.")
        self._resolve(Refused(reason, message.format(to=self.terms.to or "Your guest")))

    def _resolve(self, outcome: Match | str | VoronoiError) -> None:
        """Resolve the offer with its game, that game's id or an error. The first outcome stands."""
        self._state.offers.pop(self.terms.id, None)
        if self._expiry:
            self._expiry.cancel()
        if not self._resolved.is_set():
            self._outcome = outcome
            self._resolved.set()
