"""The open offers, shelved by their terms so that finding a partner takes no search."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass

from voronoi_protocol import BLACK, WHITE, Color
from voronoi_protocol.messages import Offer

from .roster import HERE

WINDOW = 100
"""The widest gap in rating that a new rated seek accepts."""
WIDENING = 25
"""What each second of waiting adds to it."""

_SUITS: dict[Color | None, tuple[Color | None, ...]] = {
    WHITE: (BLACK, None),
    BLACK: (WHITE, None),
    None: (WHITE, BLACK, None),
}


@dataclass(slots=True, eq=False)
class Entry:
    """An offer with what only the lobby knows: `house` lets a house bot take it."""

    offer: Offer
    made_at: int
    house: bool = False
    rating: float | None = None
    node: str = HERE


class Book:
    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.seeks: dict[str, Offer] = {}
        self.rated_seeks: dict[str, Entry] = {}
        self._by: dict[Hashable, OrderedDict[str, Entry]] = {}
        self._to: dict[Hashable, OrderedDict[str, Entry]] = {}
        self._shelves: dict[Hashable, OrderedDict[str, Entry]] = {}

    def by(self, player: str) -> list[Entry]:
        return list(self._by[player].values()) if player in self._by else []

    def to(self, player: str) -> list[Entry]:
        return list(self._to[player].values()) if player in self._to else []

    def add(self, entry: Entry) -> None:
        offer = entry.offer
        self.entries[offer.id] = entry
        _file(self._by, offer.by.name, entry)
        if offer.to:
            _file(self._to, offer.to, entry)
        else:
            self.seeks[offer.id] = offer
            if offer.rated:
                self.rated_seeks[offer.id] = entry
        self.shelve(entry)

    def remove(self, id: str) -> Entry | None:
        if entry := self.entries.pop(id, None):
            self.seeks.pop(id, None)
            self.rated_seeks.pop(id, None)
            _unfile(self._by, entry.offer.by.name, id)
            _unfile(self._to, entry.offer.to, id)
            self.unshelve(entry)
        return entry

    def shelve(self, entry: Entry) -> None:
        """Let `partner` find it."""
        if entry.offer.rematch or not entry.offer.to:
            _file(self._shelves, _shelf(entry.offer, entry.offer.color), entry)

    def unshelve(self, entry: Entry) -> None:
        _unfile(self._shelves, _shelf(entry.offer, entry.offer.color), entry.offer.id)

    def partner(self, entry: Entry, now: int, has_room: Callable[[str], bool]) -> Entry | None:
        """The offer that suits `entry` best: the longest waiting, or if rated, the nearest."""
        offer = entry.offer
        if offer.to and not offer.rematch:
            return None
        if entry.rating is not None:
            rivals = (e for color in _SUITS[offer.color] for e in self._on(offer, color, has_room))
            near = [e for e in rivals if _gap(entry, e) <= _window(entry, e, now)]
            return min(near, key=lambda other: _gap(entry, other), default=None)
        best = None
        for color in _SUITS[offer.color]:
            other = next(self._on(offer, color, has_room), None)
            if other and (best is None or other.made_at < best.made_at):
                best = other
        return best

    def _on(
        self, offer: Offer, color: Color | None, has_room: Callable[[str], bool]
    ) -> Iterator[Entry]:
        shelf = self._shelves.get(_shelf(offer, color))
        for other in shelf.values() if shelf else ():
            if other.offer.by.name != offer.by.name and has_room(other.offer.by.name):
                yield other


def _gap(one: Entry, other: Entry) -> float:
    return abs((one.rating or 0) - (other.rating or 0))


def _window(one: Entry, other: Entry, now: int) -> float:
    return WINDOW + WIDENING * (now - min(one.made_at, other.made_at)) / 1000


def _shelf(offer: Offer, color: Color | None) -> Hashable:
    clock = offer.clock
    return offer.rematch, offer.rules, clock.initial_ms, clock.increment_ms, offer.rated, color


def _file(index: dict[Hashable, OrderedDict[str, Entry]], key: Hashable, entry: Entry) -> None:
    if (entries := index.get(key)) is None:
        entries = index[key] = OrderedDict()
    entries[entry.offer.id] = entry


def _unfile(index: dict[Hashable, OrderedDict[str, Entry]], key: Hashable, id: str) -> None:
    entries = index.get(key)
    if entries is not None and id in entries:
        del entries[id]
        if not entries:
            del index[key]
