"""Turning offers into games. An offer starts one at most, and nobody gets more than they allow.

Within a node, seats and offers are reserved before the first `await`. Between nodes, and across
restarts, unique keys in the store decide.
"""

import asyncio
from collections import Counter
from collections.abc import Sequence
from functools import partial
from random import Random

from voronoi_protocol import BLACK, WHITE, Refused, format_position
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES, random_opening
from voronoi_protocol.messages import Leg, Offer, Player, Started

from ..errors import Conflict, Unavailable, try_again
from ..games import referee
from ..games.live_games import LiveGames
from ..ids import timed_id
from ..sessions.presence import HERE
from ..settings import Settings
from ..storage import games, offers
from ..storage.database import RowChange
from .offer_index import PostedOffer
from .open_offers import OpenOffers

_RETRY_SECONDS = 0.25

Start = asyncio.Task[str | Refused]


def rematch_claim(game: str) -> str:
    return f"rematch.{game}"


def _start_multiple(offer: Offer, taker: Player) -> int:
    """How many times `start_seconds` each side has for its first move."""
    people = not (offer.by.bot and taker.bot)
    # Whoever sent a link may have put their phone down, and a newcomer may be reading the rules.
    if offer.kind == "invitation" or (people and (offer.by.house or taker.house)):
        return 10
    return 2 if people or offer.rated else 1


class Matchmaker:
    def __init__(
        self, live: LiveGames, open_offers: OpenOffers, settings: Settings, rng: Random
    ) -> None:
        self.starting: dict[str, Start] = {}
        """By offer, the games that are being written."""
        self._live, self._presence, self._open_offers = live, live.presence, open_offers
        self._settings, self._rng = settings, rng
        self._reserved: Counter[str] = Counter()
        self._retrying: set[PostedOffer] = set()
        live.on_start.append(self._on_start)

    def has_room(self, name: str) -> bool:
        return len(self._live.directory.of(name)) + self._reserved[name] < self._allowance(name)

    def check_room(self, name: str) -> None:
        if not self.has_room(name):
            raise self._full(name)

    def match(self, entry: PostedOffer) -> None:
        """Start a game for this offer, if there is anybody for it."""
        offer, now = entry.offer, self._live.time.now()
        if not self._is_waiting(entry):
            return
        if not self.has_room(offer.by.name):
            self.match_soon(entry)  # it is closed as busy if the game in the way does start
        elif other := self._open_offers.index.partner(entry, now, self.has_room):
            self.start([other.offer, offer], offer.by)
        elif entry.house and entry.node == HERE:
            wait = self._settings.house_wait_seconds - (now - entry.made_at) / 1000
            free = [
                bot
                for name, bot in self._presence.house.items()
                if self.has_room(name) and self._presence.plays(name, offer.rules.arena)
            ]
            if wait <= 0 and free:
                self.start([offer], self._rng.choice(free))
            else:
                self._open_offers.after(
                    entry, max(wait, _RETRY_SECONDS), partial(self.match, entry)
                )

    def match_soon(self, entry: PostedOffer) -> None:
        if entry not in self._retrying:
            self._retrying.add(entry)
            self._live.loop.call_later(_RETRY_SECONDS, self._retry, entry)

    def close_if_full(self, name: str) -> None:
        entries = self._open_offers.index.by(name)
        if entries and len(self._live.directory.of(name)) >= self._allowance(name):
            for entry in entries:
                if entry.node == HERE and entry.offer.id not in self.starting:
                    self._open_offers.close(entry.offer.id, "busy")

    async def drop_taken(self) -> None:
        """Another node may have used an offer up, and the news of that may have been lost."""
        own = [id for id, entry in self._open_offers.index.entries.items() if entry.node == HERE]
        for id, game in (await offers.claimed(self._live.db, own)).items():
            if id not in self.starting:
                self._close_claimed(id, game)

    def widen(self) -> None:
        """Rated seeks accept more as they wait."""
        for entry in list(self._open_offers.index.rated_seeks.values()):
            if entry.node == HERE:
                self.match(entry)

    def start(self, taken: Sequence[Offer], taker: Player) -> Start:
        """`taker` plays the maker of the first offer. A second offer is the taker's own."""
        started = self._plan(taken, taker)
        self._reserved[started.white.name] += 1
        self._reserved[started.black.name] += 1
        task = self._live.tasks.spawn(self._start(taken, started))
        for offer in taken:
            self.starting[offer.id] = task
            if entry := self._open_offers.index.entries.get(offer.id):
                self._open_offers.index.hold_back(entry)
        return task

    def _plan(self, taken: Sequence[Offer], taker: Player) -> Started:
        offer, now = taken[0], self._live.time.now()
        color = offer.color
        if color is None:
            wish = taken[-1].color or self._rng.choice((WHITE, BLACK))
            color = BLACK if wish == WHITE else WHITE
        game = timed_id(now)
        opening = []
        if offer.rated:
            batches = random_opening(offer.rules, DEFAULT_RANDOM_PLIES, self._rng.getrandbits(64))
            opening = [[format_position(point) for point in batch] for batch in batches]
        return referee.start(
            game,
            now,
            (offer.by, taker) if color == WHITE else (taker, offer.by),
            offer.rules,
            offer.clock,
            start_ms=round(self._settings.start_seconds * 1000 * _start_multiple(offer, taker)),
            offers=[offer.id for offer in taken],
            opening=opening,
            leg=Leg(pair=game, number=1, rated=True) if offer.rated else None,
        )

    async def _start(self, taken: Sequence[Offer], started: Started) -> str | Refused:
        names = started.white.name, started.black.name
        outcome: str | Refused = started.game
        try:
            await self._write(taken, started)
        except Refused as refusal:
            outcome = refusal
        except Unavailable:
            self._live.time.doubt()
            outcome = try_again()
        finally:
            for name in names:
                self._reserved[name] -= 1
                if not self._reserved[name]:
                    del self._reserved[name]
            for offer in taken:
                self.starting.pop(offer.id, None)
        if isinstance(outcome, Refused):
            self._offer_again(names, at_once=outcome.retry_after is None)
        return outcome

    async def _write(self, taken: Sequence[Offer], started: Started) -> None:
        db, rematch = self._live.db, taken[0].rematch
        keys = [*started.offers, *([rematch_claim(rematch)] if rematch else [])]
        claims = [offers.claim(key, started.game) for key in keys]
        while True:
            try:
                sequence = await self._start_numbers(started) if db.shared else []
                return await self._live.create([started], claims + sequence)
            except Conflict:
                used = await offers.claimed(db, keys)
            for offer in taken:
                game = used.get(offer.id, used.get(rematch_claim(rematch or "")))
                if game is not None:
                    self._close_claimed(offer.id, game)
            if used:
                raise Refused("offer_taken", "That offer has been taken or withdrawn.")

    async def _start_numbers(self, started: Started) -> list[RowChange]:
        """Another node may be seating the same player just now, so ask the store."""
        db, rows = self._live.db, []
        for name in (started.white.name, started.black.name):
            if self._presence.max_games(name):
                rows.append(await offers.next_start(db, name))
                if len(await games.live_ids(db, name)) >= self._allowance(name):
                    raise Refused("too_many_games", str(self._full(name)), _RETRY_SECONDS)
        return rows

    def _close_claimed(self, offer: str, game: str) -> None:
        self._open_offers.close(offer, "taken" if game else "cancelled", game or None)

    def _offer_again(self, names: Sequence[str], *, at_once: bool) -> None:
        """The game fell through, and these players' offers were passed over meanwhile."""
        for entry in [entry for name in names for entry in self._open_offers.index.by(name)]:
            if self._is_waiting(entry):
                self._open_offers.index.release_to_match(entry)
                (self.match if at_once else self.match_soon)(entry)

    def _on_start(self, started: Started) -> None:
        for id in started.offers:
            self._open_offers.use_up(id)
        self.close_if_full(started.white.name)
        self.close_if_full(started.black.name)

    def _retry(self, entry: PostedOffer) -> None:
        self._retrying.discard(entry)
        self.match(entry)

    def _is_waiting(self, entry: PostedOffer) -> bool:
        id = entry.offer.id
        return self._open_offers.index.entries.get(id) is entry and id not in self.starting

    def _allowance(self, name: str) -> int:
        most = self._settings.limits.games * (100 if name in self._presence.house else 1)
        return min(most, self._presence.max_games(name) or most)

    def _full(self, name: str) -> Refused:
        limit = "max_games" if self._presence.max_games(name) else "games"
        message = f"{name} has reached the limit {limit} = {self._allowance(name)} at once."
        return Refused("too_many_games", message)
