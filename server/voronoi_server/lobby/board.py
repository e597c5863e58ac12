"""The life of an offer: it is posted, the people concerned are told, and it is taken down."""

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING

from voronoi_protocol.messages import Challenged, OfferClosed

from .book import Book, Entry
from .roster import HERE, Roster

if TYPE_CHECKING:
    from ..session import Session


class Board:
    """A seek or a challenge lasts as long as the connection that holds it."""

    def __init__(self, roster: Roster) -> None:
        self.book = Book()
        self.on_post: Callable[[Entry], None] = lambda entry: None
        self.on_close: Callable[[Entry, OfferClosed | None], None] = lambda entry, why: None
        self.on_use: Callable[[Entry], None] = lambda entry: None
        """These three hear of what this node does, not of what it copies from others."""
        self._roster = roster
        self._holders: dict[str, Session] = {}
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def post(self, entry: Entry, holder: "Session") -> None:
        self.copy(entry)
        self._holders[entry.offer.id] = holder
        self.on_post(entry)

    def copy(self, entry: Entry) -> None:
        """Show an offer, in place of any with the same id."""
        known = self.forget(entry.offer.id)
        self.book.add(entry)
        if entry.offer.to and not known:
            self._roster.tell(entry.offer.to, Challenged(offer=entry.offer))

    def hand_to(self, entry: Entry, holder: "Session") -> None:
        self._holders[entry.offer.id] = holder

    def after(self, entry: Entry, seconds: float, act: Callable[[], None]) -> None:
        """Call `act` if the offer is still up by then. An offer has one timer."""
        if timer := self._timers.get(entry.offer.id):
            timer.cancel()
        self._timers[entry.offer.id] = asyncio.get_running_loop().call_later(seconds, act)

    def close(self, id: str, reason: str, game: str | None = None) -> None:
        why = OfferClosed(offer=id, reason=reason, game=game)
        if entry := self.take_down(why):
            self.on_close(entry, why)

    def take_down(self, why: OfferClosed) -> Entry | None:
        if entry := self.forget(why.offer):
            self._roster.tell(entry.offer.by.name, why)
            if entry.offer.to:
                self._roster.tell(entry.offer.to, why)
        return entry

    def use_up(self, id: str) -> None:
        """It has started a game, which is all that its players need to hear."""
        if (entry := self.forget(id)) and entry.node == HERE:
            self.on_use(entry)

    def release(self, holder: "Session") -> None:
        for entry in self.book.by(holder.player.name):
            if self._holders.get(entry.offer.id) is holder:
                self.lapse(entry)
                self.on_close(entry, None)

    def lapse(self, entry: Entry) -> None:
        """Its maker has lost the connection. They are not told, since they may post it again."""
        self.forget(entry.offer.id)
        if entry.offer.to:
            self._roster.tell(entry.offer.to, OfferClosed(offer=entry.offer.id, reason="cancelled"))

    def forget(self, id: str) -> Entry | None:
        self._holders.pop(id, None)
        if timer := self._timers.pop(id, None):
            timer.cancel()
        return self.book.remove(id)

    def clear(self) -> None:
        for id in list(self.book.entries):
            self.forget(id)
