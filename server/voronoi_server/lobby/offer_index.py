"""The open offers, indexed by their terms so that finding a partner takes no search."""

import asyncio
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, fields
from operator import attrgetter

from voronoi_protocol import BLACK, WHITE, Color, Rules
from voronoi_protocol.messages import Offer

from ..sessions.presence import HERE
from ..sessions.session import Session

RATING_WINDOW = 100
"""The widest gap in rating that a new rated seek accepts."""
WINDOW_GROWTH_PER_SECOND = 25
"""How much each second of waiting adds to that gap."""

_rules_as_tuple = attrgetter(*(rule.name for rule in fields(Rules)))
_MATCHING_COLORS: dict[Color | None, tuple[Color | None, ...]] = {
    WHITE: (BLACK, None),
    BLACK: (WHITE, None),
    None: (WHITE, BLACK, None),
}


@dataclass(slots=True, eq=False)
class PostedOffer:
    """An open offer with the lobby's own data about it. `house` lets a house bot take it."""

    offer: Offer
    made_at: int
    house: bool = False
    rating: float | None = None
    node: str = HERE
    holder: Session | None = None
    """The session on this node whose closing ends the offer."""
    timer: asyncio.TimerHandle | None = None
    terms: Hashable = field(init=False)
    """The key that two offers must share to be matched."""

    def __post_init__(self) -> None:
        offer, clock = self.offer, self.offer.clock
        rules = _rules_as_tuple(offer.rules)  # a tuple hashes and compares several times as fast
        self.terms = offer.rematch, rules, clock.initial_ms, clock.increment_ms, offer.rated

    def set_timer(self, seconds: float, act: Callable[["PostedOffer"], None]) -> None:
        """Call `act` with this offer after a delay, if it is still open, replacing any timer."""
        if self.timer:
            self.timer.cancel()
        self.timer = asyncio.get_running_loop().call_later(seconds, act, self)


_Groups = defaultdict[Hashable, OrderedDict[str, PostedOffer]]


class OfferIndex:
    def __init__(self) -> None:
        self.entries: dict[str, PostedOffer] = {}
        self.seeks: dict[str, Offer] = {}
        self.rated_seeks: dict[str, PostedOffer] = {}
        self._by_maker: _Groups = defaultdict(OrderedDict)
        self._by_target: _Groups = defaultdict(OrderedDict)
        self._by_terms: _Groups = defaultdict(OrderedDict)

    def made_by(self, player: str) -> list[PostedOffer]:
        """Return a player's open seeks and challenges."""
        return list(self._by_maker[player].values()) if player in self._by_maker else []

    def made_to(self, player: str) -> list[PostedOffer]:
        """Return the open challenges to a player."""
        return list(self._by_target[player].values()) if player in self._by_target else []

    def add(self, entry: PostedOffer) -> None:
        offer = entry.offer
        self.entries[offer.id] = entry
        self._by_maker[offer.by.name][offer.id] = entry
        if offer.to:
            self._by_target[offer.to][offer.id] = entry
        else:
            self.seeks[offer.id] = offer
            if offer.rated:
                self.rated_seeks[offer.id] = entry
        self.enable_matching(entry)

    def remove(self, id: str) -> PostedOffer | None:
        """Remove an offer and cancel its timer, notifying nobody. Return it if it was open."""
        if entry := self.entries.pop(id, None):
            if entry.timer:
                entry.timer.cancel()
            self.seeks.pop(id, None)
            self.rated_seeks.pop(id, None)
            _remove_from_group(self._by_maker, entry.offer.by.name, id)
            _remove_from_group(self._by_target, entry.offer.to, id)
            self.disable_matching(entry)
        return entry

    def enable_matching(self, entry: PostedOffer) -> None:
        """Make an offer available for automatic matching, if it is a seek or a rematch."""
        if entry.offer.rematch or not entry.offer.to:
            self._by_terms[entry.terms, entry.offer.color][entry.offer.id] = entry

    def disable_matching(self, entry: PostedOffer) -> None:
        """Exclude an offer from automatic matching, while it stays listed in the lobby."""
        _remove_from_group(self._by_terms, (entry.terms, entry.offer.color), entry.offer.id)

    def best_match(
        self, entry: PostedOffer, now: int, has_room: Callable[[str], bool]
    ) -> PostedOffer | None:
        """Return the other player's offer that best fits `entry`'s terms, or None.

        That is the longest waiting, or for a rated seek the nearest in rating within the allowed
        gap.
        """
        offer = entry.offer
        if offer.to and not offer.rematch:
            return None
        colors = _MATCHING_COLORS[offer.color]
        if entry.rating is not None:
            rivals = (e for color in colors for e in self._candidates(entry, color, has_room))
            near = [e for e in rivals if _rating_gap(entry, e) <= _rating_window(entry, e, now)]
            return min(near, key=lambda other: _rating_gap(entry, other), default=None)
        best = None
        for color in colors:  # quicker than `min`, and every seek comes here
            other = next(self._candidates(entry, color, has_room), None)
            if other and (best is None or other.made_at < best.made_at):
                best = other
        return best

    def _candidates(
        self, entry: PostedOffer, color: Color | None, has_room: Callable[[str], bool]
    ) -> Iterator[PostedOffer]:
        """Yield offers with `entry`'s terms that ask for `color`, by others with room to play."""
        for other in self._by_terms.get((entry.terms, color), {}).values():
            if other.offer.by.name != entry.offer.by.name and has_room(other.offer.by.name):
                yield other


def _rating_gap(one: PostedOffer, other: PostedOffer) -> float:
    return abs((one.rating or 0) - (other.rating or 0))


def _rating_window(one: PostedOffer, other: PostedOffer, now: int) -> float:
    """Return the widest rating gap allowed between two seeks, by the wait of the older."""
    return RATING_WINDOW + WINDOW_GROWTH_PER_SECOND * (now - min(one.made_at, other.made_at)) / 1000


def _remove_from_group(index: _Groups, key: Hashable, id: str) -> None:
    """Remove the offer `id` from `index[key]`, and drop that key if it has no offers left."""
    entries = index.get(key)
    if entries is not None and id in entries:
        del entries[id]
        if not entries:
            del index[key]
