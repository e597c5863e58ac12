"""The life cycle of seeks and challenges: posting them, notifying players, and closing them."""

import asyncio
from collections.abc import Callable

from voronoi_protocol.messages import OfferClosed

from ..sessions.presence import HERE, Presence
from ..sessions.session import Session
from .offer_index import OfferIndex, PostedOffer


class OpenOffers:
    """The open seeks and challenges. Each lasts as long as the session that holds it."""

    def __init__(self, presence: Presence) -> None:
        self.index = OfferIndex()
        self.on_post: Callable[[PostedOffer], None] = lambda entry: None
        self.on_close: Callable[[PostedOffer, OfferClosed | None], None] = lambda entry, why: None
        self.on_use: Callable[[PostedOffer], None] = lambda entry: None
        """These three callbacks run for this node's own actions, and not for replicated ones."""
        self._presence = presence
        self._holders: dict[str, Session] = {}
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def post(self, entry: PostedOffer, holder: Session) -> None:
        """List a new offer that a session on this node holds, and run `on_post`."""
        self.add(entry)
        self._holders[entry.offer.id] = holder
        self.on_post(entry)

    def add(self, entry: PostedOffer) -> None:
        """List an offer in place of any with its id, and send a new challenge to its target."""
        known = self.forget(entry.offer.id)
        self.index.add(entry)
        if entry.offer.to and not known:
            self._presence.send_challenge(entry.offer.to, entry.offer)

    def set_holder(self, entry: PostedOffer, holder: Session) -> None:
        """Tie an offer to another session, so that it lasts until that one closes."""
        self._holders[entry.offer.id] = holder

    def set_timer(self, entry: PostedOffer, seconds: float, act: Callable[[], None]) -> None:
        """Call `act` after a delay if the offer is still open, replacing any earlier timer."""
        if timer := self._timers.get(entry.offer.id):
            timer.cancel()
        self._timers[entry.offer.id] = asyncio.get_running_loop().call_later(seconds, act)

    def close(self, id: str, reason: str, game: str | None = None) -> None:
        """Close an offer for a reason, and notify its players and the other nodes."""
        why = OfferClosed(offer=id, reason=reason, game=game)
        if entry := self.remove(why):
            self.on_close(entry, why)

    def remove(self, why: OfferClosed) -> PostedOffer | None:
        """Remove a closed offer and notify its players on this node. Return it if it was open."""
        if entry := self.forget(why.offer):
            self._presence.send(entry.offer.by.name, entry.offer.rules.arena, why)
            if entry.offer.to:
                self._presence.send(entry.offer.to, entry.offer.rules.arena, why)
        return entry

    def remove_used(self, id: str) -> None:
        """Remove an offer that has started a game. Its players are sent only the game."""
        if (entry := self.forget(id)) and entry.node == HERE:
            self.on_use(entry)

    def drop_held_by(self, holder: Session) -> None:
        """Remove the offers that a closed session held."""
        for entry in self.index.made_by(holder.player.name):
            if self._holders.get(entry.offer.id) is holder:
                self.remove_abandoned(entry)
                self.on_close(entry, None)

    def remove_abandoned(self, entry: PostedOffer) -> None:
        """Remove an offer whose maker has disconnected, and notify only its target.

        The maker may reconnect and post it again.
        """
        self.forget(entry.offer.id)
        if entry.offer.to:
            why = OfferClosed(offer=entry.offer.id, reason="cancelled")
            self._presence.send(entry.offer.to, entry.offer.rules.arena, why)

    def forget(self, id: str) -> PostedOffer | None:
        """Remove an offer and its timer without notifying anybody. Return it if it was open."""
        self._holders.pop(id, None)
        if timer := self._timers.pop(id, None):
            timer.cancel()
        return self.index.remove(id)

    def clear(self) -> None:
        """Remove every offer without notifying anybody."""
        for id in list(self.index.entries):
            self.forget(id)
