"""What the server has said: it keeps matches, offers and the lobby current, and catches up."""

import asyncio
import logging
from collections import Counter, deque
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from voronoi_protocol import WHITE, Refused, VoronoiError
from voronoi_protocol.arenas import ARENAS, BASE_ARENAS
from voronoi_protocol.messages import (
    Absence,
    Challenged,
    GameEvent,
    GetLobby,
    Lobby,
    LobbyUpdate,
    Message,
    Offer,
    OfferClosed,
    Offered,
    Ok,
    OptedIn,
    OptIn,
    Player,
    Rated,
    Rematch,
    Reply,
    Request,
    Started,
    TournamentEnded,
    Watch,
    Welcome,
)

from .dialer import Dialer
from .errors import ConnectionLost
from .lobby import updated
from .match import Match
from .offers import OpenOffer
from .reconnection import ReconnectingConnection
from .watchdog import Watchdog

log = logging.getLogger("voronoi_client")

_RATING_SECONDS = 3  # an event that was missed is not repeated

_Reply = TypeVar("_Reply", bound=Reply)
_Update = TypeVar("_Update")


class ClientState:
    def __init__(self, dialer: Dialer) -> None:
        self.connection = ReconnectingConnection(
            dialer, self._on_welcome, self._on_event, self._on_failure
        )
        self.player = Player(name="")
        self.former_name: str | None = None
        self.was_online_already = False
        self._knows_other_mover = False
        self.features: list[str] = []
        self.arenas = list(BASE_ARENAS)
        self.matches: dict[str, Match] = {}
        self.offers: dict[str, OpenOffer] = {}
        self.challenges: dict[str, Offer] = {}
        self.lobby: Lobby | None = None
        self.catching_up: list[asyncio.Task[None]] = []
        self._ended: deque[Match] = deque(maxlen=4)
        self._rated: deque[Rated] = deque(maxlen=64)
        self._watchdog = Watchdog(self.connection, self._least_time_left)
        self._reloading: dict[str, list[GameEvent]] = {}
        self._asked: Counter[str] = Counter()
        self._arrived: dict[str, Match] = {}
        self._listeners: set[asyncio.Queue[object]] = set()

    @property
    def own_matches(self) -> list[Match]:
        return [match for match in self.matches.values() if match.color]

    async def updates(self, kind: type[_Update]) -> AsyncIterator[_Update]:
        queue: asyncio.Queue[object] = asyncio.Queue()
        for item in filter(None, (*self.own_matches, *self.challenges.values(), self.lobby)):
            queue.put_nowait(item)
        self._listeners.add(queue)
        try:
            while self.connection.failure is None and (update := await queue.get()):
                if isinstance(update, kind):
                    yield update
        finally:
            self._listeners.discard(queue)
        assert self.connection.failure
        raise self.connection.failure

    async def opt_in(self, arenas: Iterable[str], *, play: bool) -> None:
        dialer = self.connection.dialer
        if new := set(arenas).difference(BASE_ARENAS, dialer.played if play else dialer.seen):
            dialer.check_offered(new, self.arenas)
            joining: list[asyncio.Task[None]] = []

            def note(reply: OptedIn) -> None:
                dialer.played.update(reply.play)
                dialer.seen.update(reply.see)
                unknown = (id for id in reply.games if not self._find(id))
                joining.extend(self._in_background(self.watch(id)) for id in unknown)

            request = OptIn(play=sorted(new)) if play else OptIn(see=sorted(new))
            await self.connection.request(request, OptedIn, note)
            if joining:
                await asyncio.wait(joining)

    async def request_by_id(
        self,
        request: Request,
        expected: type[_Reply],
        on_reply: Callable[[_Reply], None] | None = None,
        *,
        play: bool = False,
    ) -> _Reply:
        """Whoever names a game, an offer or a tournament asks for its arena, whichever that is."""
        try:
            return await self.connection.request(request, expected, on_reply)
        except Refused as refusal:
            if refusal.code != "needs_opt_in":
                raise
        await self.opt_in(self.arenas, play=play)
        return await self.connection.request(request, expected, on_reply)

    async def watch(self, game: str) -> Match:
        if match := self._find(game):
            return match
        self._asked[game] += 1
        try:
            await self.request_by_id(Watch(game=game), Ok)
            match = self._arrived[game]
        finally:
            self._asked -= Counter([game])
            if game not in self._asked:
                self._arrived.pop(game, None)
        if match.color and not match.is_over:
            self._tell(match)
        return match

    async def post(self, request: Request) -> OpenOffer:
        posted: list[OpenOffer] = []

        def register(reply: Offered) -> None:
            known = self.offers.get(reply.offer.id)
            posted.append(known or OpenOffer(self, request, reply.offer))
            self.note(posted[0], reply)

        async def take_back() -> None:
            await sending
            await posted[0]._withdraw()

        # The request outlives a cancelled caller, since only its reply says what to withdraw.
        sending = self.connection.spawn(self.request_by_id(request, Offered, register, play=True))
        try:
            await asyncio.wait([sending])
        except asyncio.CancelledError:
            self._in_background(take_back())
            raise
        if posted:
            return posted[0]
        refusal = None if sending.cancelled() else sending.exception()
        raise refusal or self.connection.failure or ConnectionLost("It was cut off.")

    async def rematch(self, game: str) -> Match:
        return await (await self.post(Rematch(game=game))).wait()

    async def rating_after(self, pair: str) -> Rated | None:
        known = next((event for event in self._rated if event.result.pair == pair), None)
        if known is None and "notifications" in self.features:
            with suppress(TimeoutError):
                async with asyncio.timeout(_RATING_SECONDS):
                    return await anext(
                        e async for e in self.updates(Rated) if e.result.pair == pair
                    )
        return known

    async def follow_lobby(self) -> None:
        await self.connection.request(GetLobby(subscribe=True), Lobby, self._show)

    def note(self, offer: OpenOffer, reply: Offered) -> None:
        self.offers.pop(offer.terms.id, None)
        offer.terms, offer.unrated = reply.offer, reply.unrated
        begun = (m for m in self.matches.values() if reply.offer.id in m.log.started.offers)
        if outcome := reply.game or (next(begun, None) if self.connection.reconnects else None):
            offer._settle(outcome)
        elif not offer._settled.is_set():
            self.offers[reply.offer.id] = offer
            offer._watch_expiry()

    def note_other_mover(self, game: str) -> None:
        if not self._knows_other_mover:
            self._knows_other_mover = True
            log.warning(
                "Another program is playing as %s too, and moved first in game %s. "
                "Stop one, or give each a name of its own.",
                self.player.name,
                game,
            )

    def _least_time_left(self) -> float | None:
        own = (m.clocks()[m.color != WHITE] for m in self.own_matches)
        return min(own, default=None)

    def _find(self, game: str) -> Match | None:
        return self.matches.get(game) or next((m for m in self._ended if m.id == game), None)

    def _on_welcome(self, welcome: Welcome) -> None:
        if not self.player.name:  # later, the other connection may be the one just lost
            self.was_online_already = welcome.online_already
        self.player, self.features = welcome.player, welcome.features
        self.former_name = welcome.former_name or self.former_name
        self.arenas = [arena for arena in welcome.arenas if arena in ARENAS]
        ended = {match.id for match in self._ended}
        self._ended.clear()  # the server's database may have lost their ends
        self._rated.clear()
        self.challenges.clear()
        work: list[Coroutine[Any, Any, object]] = [self._resume(m) for m in self.matches.values()]
        work += [self._join(id, id in ended) for id in welcome.games if id not in self.matches]
        work += [offer._renew() for offer in self.offers.values()]
        if self.lobby:
            work.append(self.follow_lobby())
        self.catching_up = [self._in_background(step) for step in work]

    async def _join(self, game: str, had_ended: bool) -> None:
        if not (await self.watch(game)).is_over and had_ended:
            log.warning("The server's database has gone back. Game %s is live again.", game)

    async def _resume(self, match: Match) -> None:
        """The last event is asked for again, to see that the server has the same.

        If none comes, asking for those after it has the server look, and refuse if it has none.
        """
        number, match._is_confirmed = match.log.number, False
        match.absences.clear()  # those that still hold are repeated
        try:
            for since in (number - 1, number):
                if not match._is_stale and not match._is_confirmed:
                    await self.connection.request(Watch(game=match.id, since=since), Ok)
        except Refused as refusal:
            if refusal.code == "log_behind":
                self._reload(match)
            else:
                self._lose(match, refusal)

    def _reload(self, match: Match) -> None:
        """The server's log is not the one that this match has, so the server's takes its place."""

        def replace(reply: Ok) -> None:
            started, *events = self._reloading.pop(match.id)
            assert isinstance(started, Started)
            log.warning("The server's database has gone back. Game %s goes on from it.", match.id)
            match._rewind(started, events)
            self._retire_if_over(match)

        async def read() -> None:
            try:
                await self.connection.request(Watch(game=match.id), Ok, replace)
            except Refused as refusal:
                self._lose(match, refusal)

        if not match._is_stale:
            match._is_stale, self._reloading[match.id] = True, []
            self._in_background(read())

    def _lose(self, match: Match, refusal: Refused) -> None:
        self.matches.pop(match.id, None)
        self._reloading.pop(match.id, None)
        match._fail(match._explained(refusal))

    def _retire_if_over(self, match: Match) -> None:
        if match.is_over and match.id in self.matches:
            self._ended.append(self.matches.pop(match.id))

    def _on_game_event(self, event: GameEvent) -> None:
        if (reloaded := self._reloading.get(event.game)) is not None:
            if event.number <= len(reloaded):
                reloaded[event.number :] = [event]
        elif isinstance(event, Started):
            self._on_start(event)
        elif match := self.matches.get(event.game):
            match._is_confirmed |= event.number >= match.log.number - 1
            if event.number == match.log.number:  # a later one comes with the catching up
                match._take(event)
                self._retire_if_over(match)
            elif event.number < match.log.number and event != match._events[event.number]:
                self._reload(match)

    def _on_event(self, event: Message) -> None:
        if isinstance(event, GameEvent):
            self._on_game_event(event)
        elif isinstance(event, Absence) and event.game in self.matches:
            self.matches[event.game]._note(event)
        elif isinstance(event, Rated):
            self._rated.append(event)
            self._tell(event)
        elif isinstance(event, TournamentEnded):
            self._tell(event)
        elif isinstance(event, Challenged) and event.offer.id not in self.challenges:
            self.challenges[event.offer.id] = event.offer
            self._tell(event.offer)
        elif isinstance(event, OfferClosed):
            self.challenges.pop(event.offer, None)
            if offer := self.offers.get(event.offer):
                offer._settle(event.game) if event.game else offer._close(event.reason)
        elif isinstance(event, LobbyUpdate) and self.lobby:
            self._show(updated(self.lobby, event))

    def _on_start(self, started: Started) -> None:
        match = self._find(started.game)
        if match is None:
            match = self.matches[started.game] = Match(self, started)
            if match.color:
                self._watchdog.note_game(started.clock.initial_ms / 1000)
            if match.color and started.game not in self._asked:
                self._tell(match)
        if started.game in self._asked:
            self._arrived.setdefault(started.game, match)
        for id in started.offers:
            self.challenges.pop(id, None)
            if offer := self.offers.get(id):
                offer._settle(match)

    def _on_failure(self, error: VoronoiError) -> None:
        for match in self.matches.values():
            match._fail(error)
        for offer in list(self.offers.values()):
            offer._settle(error)
        self._tell(None)

    def _show(self, lobby: Lobby) -> None:
        self.lobby = lobby
        self._tell(lobby)

    def _tell(self, update: object) -> None:
        for queue in self._listeners:
            queue.put_nowait(update)

    def _in_background(self, work: Coroutine[Any, Any, object]) -> asyncio.Task[None]:
        async def run() -> None:
            with suppress(VoronoiError):  # a failed connection raises in every caller that waits
                await work

        return self.connection.spawn(run())
