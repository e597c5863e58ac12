"""The life cycle of seeks and challenges: posting them, notifying players, and closing them."""

from collections.abc import Callable

from voronoi_protocol import Refused
from voronoi_protocol.messages import Challenged, OfferClosed

from ..sessions.packets import Packet
from ..sessions.presence import HERE, Presence
from ..sessions.session import Session
from ..settings import Limits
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

    def post(self, entry: PostedOffer, holder: Session) -> None:
        """Add a local session's new offer to the lobby, and run the `on_post` callback."""
        entry.holder = holder
        self.add(entry)
        self.on_post(entry)

    def add(self, entry: PostedOffer) -> None:
        """List an offer in place of any with its id, and send a new challenge to its target."""
        offer = entry.offer
        known = self.index.remove(offer.id)
        self.index.add(entry)
        if offer.to and not known:
            packet = Packet(Challenged(offer=offer))
            for session in self._presence.sessions_playing(offer.to, offer.rules.arena):
                session.send(packet)

    def close(self, id: str, reason: str, game: str | None = None) -> None:
        """Close an offer for a reason, and notify its players and the other nodes."""
        why = OfferClosed(offer=id, reason=reason, game=game)
        if entry := self.remove(why):
            self.on_close(entry, why)

    def remove(self, why: OfferClosed) -> PostedOffer | None:
        """Remove a closed offer and notify its players on this node. Return it if it was open."""
        if entry := self.index.remove(why.offer):
            self._presence.send(entry.offer.by.name, entry.offer.rules.arena, why)
            if entry.offer.to:
                self._presence.send(entry.offer.to, entry.offer.rules.arena, why)
        return entry

    def remove_used(self, id: str) -> None:
        """Remove an offer that has started a game. Its players are sent only the game."""
        if (entry := self.index.remove(id)) and entry.node == HERE:
            self.on_use(entry)

    def drop_held_by(self, holder: Session) -> None:
        """Remove the offers that a closed session held."""
        for entry in self.index.made_by(holder.player.name):
            if entry.holder is holder:
                self.remove_abandoned(entry)
                self.on_close(entry, None)

    def remove_abandoned(self, entry: PostedOffer) -> None:
        """Remove an offer whose maker has disconnected, and notify only its target.

        The maker may reconnect and post it again.
        """
        self.index.remove(entry.offer.id)
        if entry.offer.to:
            why = OfferClosed(offer=entry.offer.id, reason="cancelled")
            self._presence.send(entry.offer.to, entry.offer.rules.arena, why)

    def clear(self) -> None:
        """Remove every offer without notifying anybody."""
        for id in list(self.index.entries):
            self.index.remove(id)


def check_offer_limit(limits: Limits, limit: str, count: int) -> None:
    """Refuse another offer if `count` has reached the limit named `limit`."""
    if count >= (most := getattr(limits, limit)):
        message = f"You have reached the limit {limit} = {most} at once. Cancel one first."
        raise Refused("too_many_offers", message)
