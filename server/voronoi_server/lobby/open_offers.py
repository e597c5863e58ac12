"""The life of an offer: it is posted, the people concerned are told, and it is taken down."""

import asyncio
from collections.abc import Callable

from voronoi_protocol.messages import OfferClosed

from ..sessions.presence import HERE, Presence
from ..sessions.session import Session
from .offer_index import OfferIndex, PostedOffer


class OpenOffers:
    """A seek or a challenge lasts as long as the connection that holds it."""

    def __init__(self, presence: Presence) -> None:
        self.index = OfferIndex()
        self.on_post: Callable[[PostedOffer], None] = lambda entry: None
        self.on_close: Callable[[PostedOffer, OfferClosed | None], None] = lambda entry, why: None
        self.on_use: Callable[[PostedOffer], None] = lambda entry: None
        """These three hear of what this node does, not of what it copies from others."""
        self._presence = presence
        self._holders: dict[str, Session] = {}
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def post(self, entry: PostedOffer, holder: Session) -> None:
        self.copy(entry)
        self._holders[entry.offer.id] = holder
        self.on_post(entry)

    def copy(self, entry: PostedOffer) -> None:
        """Show an offer, in place of any with the same id."""
        known = self.forget(entry.offer.id)
        self.index.add(entry)
        if entry.offer.to and not known:
            self._presence.challenge(entry.offer.to, entry.offer)

    def hand_to(self, entry: PostedOffer, holder: Session) -> None:
        self._holders[entry.offer.id] = holder

    def after(self, entry: PostedOffer, seconds: float, act: Callable[[], None]) -> None:
        """Call `act` if the offer is still up by then. An offer has one timer."""
        if timer := self._timers.get(entry.offer.id):
            timer.cancel()
        self._timers[entry.offer.id] = asyncio.get_running_loop().call_later(seconds, act)

    def close(self, id: str, reason: str, game: str | None = None) -> None:
        why = OfferClosed(offer=id, reason=reason, game=game)
        if entry := self.remove(why):
            self.on_close(entry, why)

    def remove(self, why: OfferClosed) -> PostedOffer | None:
        if entry := self.forget(why.offer):
            self._presence.tell(entry.offer.by.name, entry.offer.rules.arena, why)
            if entry.offer.to:
                self._presence.tell(entry.offer.to, entry.offer.rules.arena, why)
        return entry

    def use_up(self, id: str) -> None:
        """It has started a game, which is all that its players need to hear."""
        if (entry := self.forget(id)) and entry.node == HERE:
            self.on_use(entry)

    def release(self, holder: Session) -> None:
        for entry in self.index.by(holder.player.name):
            if self._holders.get(entry.offer.id) is holder:
                self.lapse(entry)
                self.on_close(entry, None)

    def lapse(self, entry: PostedOffer) -> None:
        """Its maker has lost the connection. They are not told, since they may post it again."""
        self.forget(entry.offer.id)
        if entry.offer.to:
            why = OfferClosed(offer=entry.offer.id, reason="cancelled")
            self._presence.tell(entry.offer.to, entry.offer.rules.arena, why)

    def forget(self, id: str) -> PostedOffer | None:
        self._holders.pop(id, None)
        if timer := self._timers.pop(id, None):
            timer.cancel()
        return self.index.remove(id)

    def clear(self) -> None:
        for id in list(self.index.entries):
            self.forget(id)
