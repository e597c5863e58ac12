"""The open offers, indexed by their terms so that finding a partner takes no search."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, fields
from operator import attrgetter

from voronoi_protocol import BLACK, WHITE, Color, Rules
from voronoi_protocol.messages import Offer

from ..sessions.presence import HERE

WINDOW = 100
"""The widest gap in rating that a new rated seek accepts."""
WIDENING = 25
"""What each second of waiting adds to it."""

_RULES = attrgetter(*(rule.name for rule in fields(Rules)))
_SUITS: dict[Color | None, tuple[Color | None, ...]] = {
    WHITE: (BLACK, None),
    BLACK: (WHITE, None),
    None: (WHITE, BLACK, None),
}


@dataclass(slots=True, eq=False)
class PostedOffer:
    """An offer with what only the lobby knows: `house` lets a house bot take it."""

    offer: Offer
    made_at: int
    house: bool = False
    rating: float | None = None
    node: str = HERE
    terms: Hashable = field(init=False)
    """What a partner must have in common with it."""

    def __post_init__(self) -> None:
        offer, clock = self.offer, self.offer.clock
        rules = _RULES(offer.rules)  # a tuple hashes and compares several times as fast
        self.terms = offer.rematch, rules, clock.initial_ms, clock.increment_ms, offer.rated


class OfferIndex:
    def __init__(self) -> None:
        self.entries: dict[str, PostedOffer] = {}
        self.seeks: dict[str, Offer] = {}
        self.rated_seeks: dict[str, PostedOffer] = {}
        self._by: dict[Hashable, OrderedDict[str, PostedOffer]] = {}
        self._to: dict[Hashable, OrderedDict[str, PostedOffer]] = {}
        self._by_terms: dict[Hashable, OrderedDict[str, PostedOffer]] = {}

    def by(self, player: str) -> list[PostedOffer]:
        return list(self._by[player].values()) if player in self._by else []

    def to(self, player: str) -> list[PostedOffer]:
        return list(self._to[player].values()) if player in self._to else []

    def add(self, entry: PostedOffer) -> None:
        offer = entry.offer
        self.entries[offer.id] = entry
        _add(self._by, offer.by.name, entry)
        if offer.to:
            _add(self._to, offer.to, entry)
        else:
            self.seeks[offer.id] = offer
            if offer.rated:
                self.rated_seeks[offer.id] = entry
        self.release_to_match(entry)

    def remove(self, id: str) -> PostedOffer | None:
        if entry := self.entries.pop(id, None):
            self.seeks.pop(id, None)
            self.rated_seeks.pop(id, None)
            _remove(self._by, entry.offer.by.name, id)
            _remove(self._to, entry.offer.to, id)
            self.hold_back(entry)
        return entry

    def release_to_match(self, entry: PostedOffer) -> None:
        """Let `partner` find it."""
        if entry.offer.rematch or not entry.offer.to:
            _add(self._by_terms, (entry.terms, entry.offer.color), entry)

    def hold_back(self, entry: PostedOffer) -> None:
        _remove(self._by_terms, (entry.terms, entry.offer.color), entry.offer.id)

    def partner(
        self, entry: PostedOffer, now: int, has_room: Callable[[str], bool]
    ) -> PostedOffer | None:
        """The offer that suits `entry` best: the longest waiting, or if rated, the nearest."""
        offer = entry.offer
        if offer.to and not offer.rematch:
            return None
        if entry.rating is not None:
            rivals = (e for color in _SUITS[offer.color] for e in self._on(entry, color, has_room))
            near = [e for e in rivals if _gap(entry, e) <= _window(entry, e, now)]
            return min(near, key=lambda other: _gap(entry, other), default=None)
        best = None
        for color in _SUITS[offer.color]:
            other = next(self._on(entry, color, has_room), None)
            if other and (best is None or other.made_at < best.made_at):
                best = other
        return best

    def _on(
        self, entry: PostedOffer, color: Color | None, has_room: Callable[[str], bool]
    ) -> Iterator[PostedOffer]:
        entries = self._by_terms.get((entry.terms, color))
        for other in entries.values() if entries else ():
            if other.offer.by.name != entry.offer.by.name and has_room(other.offer.by.name):
                yield other


def _gap(one: PostedOffer, other: PostedOffer) -> float:
    return abs((one.rating or 0) - (other.rating or 0))


def _window(one: PostedOffer, other: PostedOffer, now: int) -> float:
    return WINDOW + WIDENING * (now - min(one.made_at, other.made_at)) / 1000


def _add(
    index: dict[Hashable, OrderedDict[str, PostedOffer]], key: Hashable, entry: PostedOffer
) -> None:
    if (entries := index.get(key)) is None:
        entries = index[key] = OrderedDict()
    entries[entry.offer.id] = entry


def _remove(index: dict[Hashable, OrderedDict[str, PostedOffer]], key: Hashable, id: str) -> None:
    entries = index.get(key)
    if entries is not None and id in entries:
        del entries[id]
        if not entries:
            del index[key]
