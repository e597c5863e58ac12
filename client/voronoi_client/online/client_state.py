"""The client's copy of its matches, offers and lobby, kept current from the server's events."""

import asyncio
import logging
from collections import Counter, deque
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from voronoi_protocol import WHITE, Refused, VoronoiError
from voronoi_protocol import messages as wire
from voronoi_protocol.arenas import ARENAS, BASE_ARENAS
from voronoi_protocol.messages import GameEvent, Lobby, Offer, Player, Rated, Started

from .dialer import Dialer
from .errors import ConnectionLost
from .lobby_updates import apply_lobby_update
from .match import Match
from .offers import OpenOffer
from .reconnection import ReconnectingConnection
from .watchdog import Watchdog

log = logging.getLogger("voronoi_client")

_RATING_SECONDS = 3  # a timeout, since the server does not repeat an event that was missed

_Reply = TypeVar("_Reply", bound=wire.Reply)
_Update = TypeVar("_Update")


class ClientState:
    """What a client knows from its server. It catches up after each reconnection."""

    def __init__(self, dialer: Dialer) -> None:
        self.connection = ReconnectingConnection(
            dialer, self._on_welcome, self._on_event, self._on_failure
        )
        self.player = Player(name="")
        self.former_name: str | None = None
        """The player's name as a guest, under which earlier games still list them."""
        self.was_online_already = False
        self._has_warned_of_other_mover = False
        self.features: list[str] = []
        self.arenas = list(BASE_ARENAS)
        self.matches: dict[str, Match] = {}
        """The live games that are played or watched, by id."""
        self.offers: dict[str, OpenOffer] = {}
        """This player's open offers, by id."""
        self.challenges: dict[str, Offer] = {}
        """The open challenges to this player, by id."""
        self.lobby: Lobby | None = None
        """None until the client subscribes to the lobby."""
        self.catching_up: list[asyncio.Task[None]] = []
        """The tasks that bring the matches, offers and lobby up to date after the latest sign-in.
        """
        self._recently_ended: deque[Match] = deque(maxlen=4)
        self._recent_ratings: deque[Rated] = deque(maxlen=64)
        self._watchdog = Watchdog(self.connection, self._least_time_left)
        self._reloading: dict[str, list[GameEvent]] = {}
        """The events received so far for each game whose whole log is being read again."""
        self._pending_watches: Counter[str] = Counter()
        """How many calls of `watch` wait for each game."""
        self._watched_matches: dict[str, Match] = {}
        """The matches that `watch` waits for, held since a finished game leaves `matches` at once.
        """
        self._subscribers: set[asyncio.Queue[object]] = set()

    @property
    def own_matches(self) -> list[Match]:
        """The live games in which this player has a side."""
        return [match for match in self.matches.values() if match.color]

    async def updates(self, kind: type[_Update]) -> AsyncIterator[_Update]:
        """Subscribe to updates of one type, and yield the current ones and then each new one.

        An update is a `Match` of this player's, an `Offer` to them, the `Lobby`, a `Rated` or a
        `TournamentEnded`. The iteration ends only by raising the connection's failure.
        """
        queue: asyncio.Queue[object] = asyncio.Queue()
        for item in filter(None, (*self.own_matches, *self.challenges.values(), self.lobby)):
            queue.put_nowait(item)
        self._subscribers.add(queue)
        try:
            while self.connection.failure is None and (update := await queue.get()):
                if isinstance(update, kind):
                    yield update
        finally:
            self._subscribers.discard(queue)
        assert self.connection.failure
        raise self.connection.failure

    async def opt_in(self, arenas: Iterable[str], *, play: bool) -> None:
        """Ask the server to show this client more arenas, or with `play`, to allow it games there.

        Arenas that it has already are skipped. The player's live games in the new ones are loaded
        before this returns.
        """
        dialer = self.connection.dialer
        known = dialer.arenas_to_play if play else dialer.arenas_to_see
        if new := set(arenas).difference(BASE_ARENAS, known):
            dialer.check_offered(new, self.arenas)
            joining: list[asyncio.Task[None]] = []

            def on_reply(reply: wire.OptedIn) -> None:
                """Record the arenas that the server has enabled, and load the live games there."""
                dialer.arenas_to_play.update(reply.play)
                dialer.arenas_to_see.update(reply.see)
                unknown = (id for id in reply.games if not self._find_match(id))
                joining.extend(self._in_background(self.watch(id)) for id in unknown)

            request = wire.OptIn(play=sorted(new)) if play else wire.OptIn(see=sorted(new))
            await self.connection.request(request, wire.OptedIn, on_reply)
            if joining:
                await asyncio.wait(joining)

    async def request_opting_in(
        self,
        request: wire.Request,
        expected: type[_Reply],
        on_reply: Callable[[_Reply], None] | None = None,
        *,
        play: bool = False,
    ) -> _Reply:
        """Send a request, and if it needs an arena that is not enabled, enable them all and retry.

        This is for a request that names a game, an offer or a tournament by its id, whose arena the
        client cannot know.
        """
        try:
            return await self.connection.request(request, expected, on_reply)
        except Refused as refusal:
            if refusal.code != "needs_opt_in":
                raise
        await self.opt_in(self.arenas, play=play)
        return await self.connection.request(request, expected, on_reply)

    async def watch(self, game: str) -> Match:
        """Return the match with this id, loading it from the server if it is not known."""
        if match := self._find_match(game):
            return match
        self._pending_watches[game] += 1
        try:
            await self.request_opting_in(wire.Watch(game=game), wire.Ok)
            match = self._watched_matches[game]
        finally:
            self._pending_watches -= Counter([game])
            if game not in self._pending_watches:
                self._watched_matches.pop(game, None)
        if match.color and not match.is_over:
            self._publish(match)
        return match

    async def post(self, request: wire.Request) -> OpenOffer:
        """Send an offer and return it as an `OpenOffer`. Cancelling this withdraws the offer."""
        posted: list[OpenOffer] = []

        def register_offer(reply: wire.Offered) -> None:
            """Create or update the `OpenOffer` for an offer that the server has confirmed."""
            known = self.offers.get(reply.offer.id)
            posted.append(known or OpenOffer(self, request, reply.offer))
            self.apply_offered(posted[0], reply)

        async def withdraw_once_posted() -> None:
            """Wait until the server has confirmed the offer being sent, and then withdraw it."""
            await sending
            await posted[0]._withdraw()

        # The request outlives a cancelled caller, since only its reply says what to withdraw.
        send = self.request_opting_in(request, wire.Offered, register_offer, play=True)
        sending = self.connection.spawn(send)
        try:
            await asyncio.wait([sending])
        except asyncio.CancelledError:
            self._in_background(withdraw_once_posted())
            raise
        if posted:
            return posted[0]
        refusal = None if sending.cancelled() else sending.exception()
        raise refusal or self.connection.failure or ConnectionLost("It was cut off.")

    async def rematch(self, game: str) -> Match:
        """Offer or accept a rematch of a game, and wait for the new game."""
        return await (await self.post(wire.Rematch(game=game))).wait()

    async def wait_for_rating(self, pair: str) -> Rated | None:
        """Return the `Rated` event of a pair, or None if it does not arrive in a few seconds."""
        known = next((event for event in self._recent_ratings if event.result.pair == pair), None)
        if known is None and "notifications" in self.features:
            with suppress(TimeoutError):
                async with asyncio.timeout(_RATING_SECONDS):
                    ratings = self.updates(Rated)
                    return await anext(each async for each in ratings if each.result.pair == pair)
        return known

    async def subscribe_to_lobby(self) -> None:
        """Fetch the lobby, and ask the server for each later change to it."""
        await self.connection.request(wire.GetLobby(subscribe=True), Lobby, self._set_lobby)

    def apply_offered(self, offer: OpenOffer, reply: wire.Offered) -> None:
        """Update an offer from the server's reply, and resolve it if its game has begun."""
        self.offers.pop(offer.terms.id, None)
        offer.terms, offer.unrated = reply.offer, reply.unrated
        begun = (m for m in self.matches.values() if reply.offer.id in m.log.started.offers)
        if outcome := reply.game or (next(begun, None) if self.connection.reconnects else None):
            offer._resolve(outcome)
        elif not offer._resolved.is_set():
            self.offers[reply.offer.id] = offer
            offer._schedule_expiry()

    def warn_of_other_mover(self, game: str) -> None:
        """Warn, once only, that another connection of this player has moved in a game."""
        if not self._has_warned_of_other_mover:
            self._has_warned_of_other_mover = True
            log.warning(
                "Another program is playing as %s too, and moved first in game %s. "
                "Stop one, or give each a name of its own.",
                self.player.name,
                game,
            )

    def _least_time_left(self) -> float | None:
        """Return the fewest seconds on any of this player's clocks, or None with no live game."""
        own = (m.clocks()[m.color != WHITE] for m in self.own_matches)
        return min(own, default=None)

    def _find_match(self, game: str) -> Match | None:
        """Return the live or recently ended match with this id, or None."""
        ended = (match for match in self._recently_ended if match.id == game)
        return self.matches.get(game) or next(ended, None)

    def _on_welcome(self, welcome: wire.Welcome) -> None:
        """Record who has signed in, and start catching up on games, offers and the lobby."""
        if not self.player.name:  # on a reconnection, the other one may be the one just lost
            self.was_online_already = welcome.online_already
        self.player, self.features = welcome.player, welcome.features
        self.former_name = welcome.former_name or self.former_name
        self.arenas = [arena for arena in welcome.arenas if arena in ARENAS]
        ended = {match.id for match in self._recently_ended}
        self._recently_ended.clear()  # the server's database may have lost their ends
        self._recent_ratings.clear()
        self.challenges.clear()
        work: list[Coroutine[Any, Any, object]] = [self._catch_up(m) for m in self.matches.values()]
        unknown = [id for id in welcome.games if id not in self.matches]
        work += [self._load_own_game(id, id in ended) for id in unknown]
        work += [offer._renew() for offer in self.offers.values()]
        if self.lobby:
            work.append(self.subscribe_to_lobby())
        self.catching_up = [self._in_background(step) for step in work]

    async def _load_own_game(self, game: str, had_ended: bool) -> None:
        """Load one of the player's live games, and warn if it `had_ended` before.

        That happens when the server's database is restored from a backup.
        """
        if not (await self.watch(game)).is_over and had_ended:
            log.warning("The server's database has gone back. Game %s is live again.", game)

    async def _catch_up(self, match: Match) -> None:
        """Fetch the events that a game missed while disconnected, and reload it if the logs differ.

        The last known event is requested again, for comparison. If nothing comes, a request for the
        events after it makes the server check its log, and refuse if that is behind.
        """
        number, match._is_confirmed = match.log.number, False
        match.absences.clear()  # those that still hold are repeated
        try:
            for since in (number - 1, number):
                if not match._is_stale and not match._is_confirmed:
                    await self.connection.request(wire.Watch(game=match.id, since=since), wire.Ok)
        except Refused as refusal:
            if refusal.code == "log_behind":
                self._reload(match)
            else:
                self._drop_match(match, refusal)

    def _reload(self, match: Match) -> None:
        """Replace a match's log with the server's, in the background, because the two differ."""

        def replace_log(reply: wire.Ok) -> None:
            """Replace the match's events with those just fetched, and warn of the rollback."""
            started, *events = self._reloading.pop(match.id)
            assert isinstance(started, Started)
            log.warning("The server's database has gone back. Game %s goes on from it.", match.id)
            match._rewind(started, events)
            self._retire_if_over(match)

        async def fetch_log() -> None:
            """Request all of the match's events again, and forget the match if that is refused."""
            try:
                await self.connection.request(wire.Watch(game=match.id), wire.Ok, replace_log)
            except Refused as refusal:
                self._drop_match(match, refusal)

        if not match._is_stale:
            match._is_stale, self._reloading[match.id] = True, []
            self._in_background(fetch_log())

    def _drop_match(self, match: Match, refusal: Refused) -> None:
        """Forget a match that the server refuses to send, and raise the refusal in its waiters."""
        self.matches.pop(match.id, None)
        self._reloading.pop(match.id, None)
        match._fail(match._explain_lost_game(refusal))

    def _retire_if_over(self, match: Match) -> None:
        """Move a match that has ended from the live matches to the recently ended ones."""
        if match.is_over and match.id in self.matches:
            self._recently_ended.append(self.matches.pop(match.id))

    def _on_game_event(self, event: GameEvent) -> None:
        """Apply an event to its match, or reload the match if the event contradicts its log."""
        if (reloaded := self._reloading.get(event.game)) is not None:
            if event.number <= len(reloaded):
                reloaded[event.number :] = [event]
        elif isinstance(event, Started):
            self._on_start(event)
        elif match := self.matches.get(event.game):
            match._is_confirmed |= event.number >= match.log.number - 1
            if event.number == match.log.number:  # a later one comes with the catching up
                match._apply_event(event)
                self._retire_if_over(match)
            elif event.number < match.log.number and event != match._events[event.number]:
                self._reload(match)

    def _on_event(self, event: wire.Message) -> None:
        """Apply a message from the server that is not a reply to a request."""
        if isinstance(event, GameEvent):
            self._on_game_event(event)
        elif isinstance(event, wire.Absence) and event.game in self.matches:
            self.matches[event.game]._apply_absence(event)
        elif isinstance(event, Rated):
            self._recent_ratings.append(event)
            self._publish(event)
        elif isinstance(event, wire.TournamentEnded):
            self._publish(event)
        elif isinstance(event, wire.Challenged) and event.offer.id not in self.challenges:
            self.challenges[event.offer.id] = event.offer
            self._publish(event.offer)
        elif isinstance(event, wire.OfferClosed):
            self.challenges.pop(event.offer, None)
            if offer := self.offers.get(event.offer):
                offer._resolve(event.game) if event.game else offer._close(event.reason)
        elif isinstance(event, wire.LobbyUpdate) and self.lobby:
            self._set_lobby(apply_lobby_update(self.lobby, event))

    def _on_start(self, started: Started) -> None:
        """Create the match for a game that has started, and resolve the offers that led to it."""
        match = self._find_match(started.game)
        if match is None:
            match = self.matches[started.game] = Match(self, started)
            if match.color:
                self._watchdog.on_new_game(started.clock.initial_ms / 1000)
            if match.color and started.game not in self._pending_watches:
                self._publish(match)
        if started.game in self._pending_watches:
            self._watched_matches.setdefault(started.game, match)
        for id in started.offers:
            self.challenges.pop(id, None)
            if offer := self.offers.get(id):
                offer._resolve(match)

    def _on_failure(self, error: VoronoiError) -> None:
        """Raise the connection's final error in all who wait on a match, an offer or an update."""
        for match in self.matches.values():
            match._fail(error)
        for offer in list(self.offers.values()):
            offer._resolve(error)
        self._publish(None)

    def _set_lobby(self, lobby: Lobby) -> None:
        """Store the latest lobby, and publish it to the subscribers."""
        self.lobby = lobby
        self._publish(lobby)

    def _publish(self, update: object) -> None:
        """Queue an update for every subscriber. None wakes them to see the connection's failure."""
        for queue in self._subscribers:
            queue.put_nowait(update)

    def _in_background(self, work: Coroutine[Any, Any, object]) -> asyncio.Task[None]:
        """Run a coroutine as a task of the connection, and ignore any `VoronoiError` from it."""

        async def run() -> None:
            with suppress(VoronoiError):  # a failed connection raises in every caller that waits
                await work

        return self.connection.spawn(run())
