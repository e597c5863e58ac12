"""Matching offers and starting their games. An offer starts one game at most.

Within a node, players and offers are reserved before the first `await`. Between nodes, and across
restarts, unique keys in the database decide.
"""

import asyncio
from collections import Counter
from collections.abc import Sequence
from random import Random

from voronoi_protocol import BLACK, WHITE, Refused, format_position
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES, random_opening
from voronoi_protocol.messages import Leg, Offer, Player, Started

from ..errors import Conflict, Unavailable, unavailable_refusal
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

StartTask = asyncio.Task[str | Refused]
"""A task that stores a new game, and gives its id or the reason that it did not start."""


def rematch_key(game: str) -> str:
    """Return the unique key that lets a game have only one rematch."""
    return f"rematch.{game}"


def _start_time_factor(offer: Offer, taker: Player) -> int:
    """Return the multiplier of the usual time limit for each side's first move in a new game.

    It is largest for an invitation, or for a person against one of the server's bots.
    """
    people = not (offer.by.bot and taker.bot)
    # Whoever sent a link may have put their phone down, and a newcomer may be reading the rules.
    if offer.kind == "invitation" or (people and (offer.by.house or taker.house)):
        return 10
    return 2 if people or offer.rated else 1


class Matchmaker:
    def __init__(
        self, live: LiveGames, open_offers: OpenOffers, settings: Settings, rng: Random
    ) -> None:
        self.starting: dict[str, StartTask] = {}
        """The tasks that are storing new games, by the id of each offer that they use."""
        self._live, self._presence, self._open_offers = live, live.presence, open_offers
        self._index, self._settings, self._rng = open_offers.index, settings, rng
        self._reserved: Counter[str] = Counter()
        self._retrying: set[PostedOffer] = set()
        live.on_start.append(self._on_start)

    def has_room(self, name: str) -> bool:
        """Return whether a player is below their limit of simultaneous games."""
        playing = len(self._live.directory.games_of(name))
        return playing + self._reserved[name] < self._game_limit(name)

    def check_room(self, name: str) -> None:
        """Raise `Refused` if a player is at their limit of simultaneous games."""
        if not self.has_room(name):
            raise self._too_many_games(name)

    def match(self, entry: PostedOffer) -> None:
        """Start a game for an offer with a matching offer or a house bot, if there is one."""
        offer, now = entry.offer, self._live.time.now()
        if not self._is_waiting(entry):
            return
        if not self.has_room(offer.by.name):
            self.match_soon(entry)  # closed as busy if the player's pending game does start
        elif other := self._index.best_match(entry, now, self.has_room):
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
                entry.set_timer(max(wait, _RETRY_SECONDS), self.match)

    def match_soon(self, entry: PostedOffer) -> None:
        """Try again to match an offer after a short delay."""
        if entry not in self._retrying:
            self._retrying.add(entry)
            self._live.loop.call_later(_RETRY_SECONDS, self._retry_match, entry)

    def close_if_full(self, name: str) -> None:
        """Close a player's offers on this node if they are at their limit of games."""
        entries = self._index.made_by(name)
        if entries and len(self._live.directory.games_of(name)) >= self._game_limit(name):
            for entry in entries:
                if entry.node == HERE and entry.offer.id not in self.starting:
                    self._open_offers.close(entry.offer.id, "busy")

    async def close_taken_offers(self) -> None:
        """Close this node's offers that the database shows as used, in case the news was lost."""
        own = [id for id, entry in self._index.entries.items() if entry.node == HERE]
        for id, game in (await offers.claimed(self._live.db, own)).items():
            if id not in self.starting:
                self._close_claimed(id, game)

    def retry_rated_seeks(self) -> None:
        """Try again to match this node's rated seeks, whose rating windows grow as they wait."""
        for entry in list(self._index.rated_seeks.values()):
            if entry.node == HERE:
                self.match(entry)

    def start(self, taken: Sequence[Offer], taker: Player) -> StartTask:
        """Start a game from one or two offers, and return the background task that stores it.

        `taker` plays the maker of the first offer. A second offer is the taker's own. The offers,
        and a place in each player's limit of games, are reserved meanwhile.
        """
        started = self._build_start_event(taken, taker)
        self._reserved[started.white.name] += 1
        self._reserved[started.black.name] += 1
        task = self._live.tasks.spawn(self._store_and_release(taken, started))
        for offer in taken:
            self.starting[offer.id] = task
            if entry := self._index.entries.get(offer.id):
                self._index.disable_matching(entry)
        return task

    def _build_start_event(self, taken: Sequence[Offer], taker: Player) -> Started:
        """Choose a new game's id, colours and any rated opening, and build its first event."""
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
            start_ms=round(self._settings.start_seconds * 1000 * _start_time_factor(offer, taker)),
            offers=[offer.id for offer in taken],
            opening=opening,
            leg=Leg(pair=game, number=1, rated=True) if offer.rated else None,
        )

    async def _store_and_release(self, taken: Sequence[Offer], started: Started) -> str | Refused:
        """Store a new game, and return its id or the refusal.

        Either way, release the offers and the places in the players' game limits reserved for it.
        """
        names = started.white.name, started.black.name
        outcome: str | Refused = started.game
        try:
            await self._store_game(taken, started)
        except Refused as refusal:
            outcome = refusal
        except Unavailable:
            self._live.time.mark_outage()
            outcome = unavailable_refusal()
        finally:
            for name in names:
                self._reserved[name] -= 1
                if not self._reserved[name]:
                    del self._reserved[name]
            for offer in taken:
                self.starting.pop(offer.id, None)
        if isinstance(outcome, Refused):
            self._match_again(names, at_once=outcome.retry_after is None)
        return outcome

    async def _store_game(self, taken: Sequence[Offer], started: Started) -> None:
        """Store a new game and mark its offers as used, or refuse if one is used already."""
        db, rematch = self._live.db, taken[0].rematch
        keys = [*started.offers, *([rematch_key(rematch)] if rematch else [])]
        claims = [offers.claim(key, started.game) for key in keys]
        while True:
            try:
                sequence = await self._game_limit_rows(started) if db.shared else []
                return await self._live.create([started], claims + sequence)
            except Conflict:
                used = await offers.claimed(db, keys)
            for offer in taken:
                game = used.get(offer.id, used.get(rematch_key(rematch or "")))
                if game is not None:
                    self._close_claimed(offer.id, game)
            if used:
                raise Refused("offer_taken", "That offer has been taken or withdrawn.")

    async def _game_limit_rows(self, started: Started) -> list[RowChange]:
        """Refuse a new game if the database shows a player at their own limit of live games.

        Returns rows to write with the game, which conflict if another node has started a game for
        the same player since the check.
        """
        db, rows = self._live.db, []
        for name in (started.white.name, started.black.name):
            if self._presence.max_games(name):
                rows.append(await offers.next_start_row(db, name))
                if len(await games.live_ids(db, name)) >= self._game_limit(name):
                    raise self._too_many_games(name, _RETRY_SECONDS)
        return rows

    def _close_claimed(self, offer: str, game: str) -> None:
        """Close an offer that has started `game`, or that was cancelled if `game` is empty."""
        self._open_offers.close(offer, "taken" if game else "cancelled", game or None)

    def _match_again(self, names: Sequence[str], *, at_once: bool) -> None:
        """Make players' offers matchable again after a game of theirs failed to start."""
        for entry in [entry for name in names for entry in self._index.made_by(name)]:
            if self._is_waiting(entry):
                self._index.enable_matching(entry)
                (self.match if at_once else self.match_soon)(entry)

    def _on_start(self, started: Started) -> None:
        """Remove the offers that started a game, and others that its players have no room for."""
        for id in started.offers:
            self._open_offers.remove_used(id)
        self.close_if_full(started.white.name)
        self.close_if_full(started.black.name)

    def _retry_match(self, entry: PostedOffer) -> None:
        """Try again to find an opponent for an offer whose retry delay has passed."""
        self._retrying.discard(entry)
        self.match(entry)

    def _is_waiting(self, entry: PostedOffer) -> bool:
        """Return whether an offer is still open, with no game being started from it."""
        id = entry.offer.id
        return self._index.entries.get(id) is entry and id not in self.starting

    def _game_limit(self, name: str) -> int:
        """Return how many games a player may have at once."""
        most = self._settings.limits.games * (100 if name in self._presence.house else 1)
        return min(most, self._presence.max_games(name) or most)

    def _too_many_games(self, name: str, retry_after: float | None = None) -> Refused:
        limit = "max_games" if self._presence.max_games(name) else "games"
        message = f"{name} has reached the limit {limit} = {self._game_limit(name)} at once."
        return Refused("too_many_games", message, retry_after)
