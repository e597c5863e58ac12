"""The client for scripts and notebooks: the methods of `Client`, with no `await`.

The connection runs on a thread of its own, so it stays up however long the caller takes.
"""

import asyncio
import functools
import threading
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Iterator, Sequence
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar, Unpack

from voronoi_protocol import Game, Record
from voronoi_protocol.messages import GameEvent, Offer, Rated, TournamentEnded

from .client import Client
from .connecting import Options, connect
from .errors import ConnectionLost
from .match import Match
from .offers import OpenOffer
from .tournaments import ClientTournaments

_P = ParamSpec("_P")
_T = TypeVar("_T")
_Wrapper = TypeVar("_Wrapper")
_Inner = TypeVar("_Inner", covariant=True)


class _LoopThread:
    """An event loop that runs on a background thread."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    @property
    def is_closed(self) -> bool:
        return self._loop.is_closed()

    def wait(self, start: Callable[[], Awaitable[_T]]) -> _T:
        """Run `await start()` on the loop's thread, and block until it returns or raises."""
        if threading.current_thread() is self._thread:
            raise RuntimeError("A blocking client cannot be used from its own callbacks.")
        if self.is_closed:
            raise ConnectionLost("The client is closed.")

        async def run() -> _T:
            return await start()

        future = asyncio.run_coroutine_threadsafe(run(), self._loop)
        try:
            return future.result()
        finally:
            future.cancel()  # after Ctrl-C

    def read(self, function: Callable[[], _T]) -> _T:
        """Call a function on the loop's thread, where no event can change what it reads."""

        async def run() -> _T:
            return function()

        return function() if self.is_closed else self.wait(run)

    def iterate(self, items: AsyncIterator[_T]) -> Iterator[_T]:
        """Yield the items of an asynchronous iterator, blocking until each arrives."""
        while (item := self.wait(lambda: anext(items, None))) is not None:
            yield item

    def close(self) -> None:
        self.wait(self._loop.shutdown_asyncgens)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()


class _Blocking(Generic[_Inner]):
    """A wrapper that gives an asynchronous object blocking methods."""

    def __init__(self, inner: _Inner, loop: _LoopThread) -> None:
        self._inner, self._loop = inner, loop

    def __repr__(self) -> str:
        return repr(self._inner)


_Method = Callable[Concatenate[_Inner, _P], Coroutine[Any, Any, _T]]


def _blocking_wrapped(
    method: _Method[_Inner, _P, _T], wrap: Callable[[_T, _LoopThread], _Wrapper]
) -> Callable[Concatenate[_Blocking[_Inner], _P], _Wrapper]:
    """Make the blocking form of an asynchronous method, with its result passed through `wrap`."""

    def call(self: _Blocking[_Inner], /, *args: _P.args, **kwargs: _P.kwargs) -> _Wrapper:
        """Run the asynchronous method on the loop's thread, and return its wrapped result."""
        return wrap(self._loop.wait(lambda: method(self._inner, *args, **kwargs)), self._loop)

    functools.update_wrapper(call, method)  # so that `help` shows its parameters and docstring
    return call


def _blocking(method: _Method[_Inner, _P, _T]) -> Callable[Concatenate[_Blocking[_Inner], _P], _T]:
    """Make the blocking form of an asynchronous method."""
    return _blocking_wrapped(method, lambda result, loop: result)


def _match_or_none(match: Match | None, loop: _LoopThread) -> "BlockingMatch | None":
    """Wrap a match as a `BlockingMatch`, and pass None through."""
    return None if match is None else BlockingMatch(match, loop)


class BlockingMatch(_Blocking[Match]):
    """One game on a server, as its player or a spectator follows it: a `Match` with no `await`.

    `id`, `rules` and `clock` describe the game, and `white` and `black` are its players. `color` is
    your side, or None for a spectator.
    """

    def __init__(self, inner: Match, loop: _LoopThread) -> None:
        super().__init__(inner, loop)
        self.id, self.rules, self.clock = inner.id, inner.rules, inner.clock
        self.white, self.black, self.color = inner.white, inner.black, inner.color

    turn = _blocking(Match.turn)
    move = _blocking(Match.move)
    send = _blocking(Match.send)
    changed = _blocking(Match.changed)
    resign = _blocking(Match.resign)
    abort = _blocking(Match.abort)
    result = _blocking(Match.result)
    rating = _blocking(Match.rating)
    play = _blocking(Match.play)
    rematch = _blocking_wrapped(Match.rematch, lambda match, loop: BlockingMatch(match, loop))
    next_game = _blocking_wrapped(Match.next_game, _match_or_none)

    @property
    def is_over(self) -> bool:
        """Whether the game has ended."""
        return self._inner.is_over

    @property
    def game(self) -> Game:
        """A copy of the board, with `time_left` and `increment` set for the side to move."""
        return self._loop.read(lambda: self._inner.game)

    @property
    def time_left(self) -> float:
        """The seconds that the side to move has left for its move."""
        return self._loop.read(lambda: self._inner.time_left)

    def clocks(self) -> tuple[float, float]:
        """Return the seconds on White's clock and on Black's."""
        return self._loop.read(self._inner.clocks)

    def record(self) -> Record:
        """Return the record of the game so far, with its result if it has ended."""
        return self._loop.read(self._inner.record)

    def events(self) -> Iterator[GameEvent]:
        """Yield the game's events in order, from `Started` to `Ended`, blocking for each new one.

        If the server's database is restored to an earlier state, an event's `number` can come
        again. That event replaces the earlier one and all that followed it.
        """
        return self._loop.iterate(self._inner.events())


class BlockingOffer(_Blocking[OpenOffer]):
    """A seek, challenge or invitation that you have posted: an `OpenOffer` with no `await`."""

    wait = _blocking_wrapped(OpenOffer.wait, BlockingMatch)
    cancel = _blocking_wrapped(OpenOffer.cancel, _match_or_none)

    @property
    def terms(self) -> Offer:
        """The offer as the server lists it. `terms.id` is an invitation's code."""
        return self._inner.terms

    @property
    def unrated(self) -> str | None:
        """The reason why a pair that was offered as rated will not be rated, or None."""
        return self._inner.unrated


class BlockingTournaments(_Blocking[ClientTournaments]):
    """A server's tournaments, as `tournaments` of a `BlockingClient`."""

    create = _blocking(ClientTournaments.create)
    get = _blocking(ClientTournaments.get)
    summary = _blocking(ClientTournaments.summary)
    games = _blocking(ClientTournaments.games)
    page = _blocking(ClientTournaments.page)
    remove = _blocking(ClientTournaments.remove)
    recent = _blocking(ClientTournaments.recent)
    join = _blocking(ClientTournaments.join)
    withdraw = _blocking(ClientTournaments.withdraw)
    start = _blocking(ClientTournaments.start)
    cancel = _blocking(ClientTournaments.cancel)
    result = _blocking(ClientTournaments.result)
    play = _blocking(ClientTournaments.play)


class BlockingClient(_Blocking[Client]):
    """A `Client` with no `await`, for scripts and notebooks.

    Use it as `with BlockingClient("host:8765", "ada") as client:`. It takes the arguments of
    `connect`, signs in at once, and raises what `connect` raises.

    `player` is who you signed in as, and `token` signs that player in again. `arenas` and
    `features` are what the server offers. `tournaments` creates, joins and plays tournaments. Once
    the client is closed or has given up reconnecting, its requests raise `ConnectionLost`.
    """

    def __init__(
        self,
        server: str | Sequence[str] | None = None,
        name: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(connect(server, name, **options), _LoopThread())
        try:
            self._loop.wait(lambda: self._inner)
        except BaseException:
            self._loop.close()
            raise
        self.player, self.token = self._inner.player, self._inner.token
        self.features, self.arenas = self._inner.features, self._inner.arenas
        self.tournaments = BlockingTournaments(self._inner.tournaments, self._loop)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnect, which ends your seeks and challenges. Live games and their clocks go on."""
        if not self._loop.is_closed:
            self._loop.wait(self._inner.close)
            self._loop.close()

    opt_in = _blocking(Client.opt_in)
    seek = _blocking_wrapped(Client.seek, BlockingMatch)
    challenge = _blocking_wrapped(Client.challenge, BlockingMatch)
    accept = _blocking_wrapped(Client.accept, BlockingMatch)
    watch = _blocking_wrapped(Client.watch, BlockingMatch)
    offer = _blocking_wrapped(Client.offer, BlockingOffer)
    invite = _blocking_wrapped(Client.invite, BlockingOffer)
    decline = _blocking(Client.decline)
    lobby = _blocking(Client.lobby)
    history = _blocking(Client.history)
    profile = _blocking(Client.profile)
    leaderboard = _blocking(Client.leaderboard)
    claim_name = _blocking(Client.claim_name)
    export_account = _blocking(Client.export_account)
    delete_account = _blocking(Client.delete_account)
    play = _blocking(Client.play)
    host = _blocking(Client.host)

    @property
    def matches(self) -> list[BlockingMatch]:
        """Your live games, including those that you were in when you connected."""
        return [BlockingMatch(m, self._loop) for m in self._loop.read(lambda: self._inner.matches)]

    def notifications(self) -> Iterator[Rated | TournamentEnded]:
        """Yield an event as each rated pair of yours is counted, or a tournament of yours ends."""
        return self._loop.iterate(self._inner.notifications())

    def is_open(self, challenge: Offer) -> bool:
        """Return whether a challenge to you can still be accepted."""
        return self._inner.is_open(challenge)

    def challenges(self) -> Iterator[Offer]:
        """Yield each open challenge to you, and then block for each new one."""
        return self._loop.iterate(self._inner.challenges())

    def games(self) -> Iterator[BlockingMatch]:
        """Yield each of your live games, and then block for each new one."""
        for match in self._loop.iterate(self._inner.games()):
            yield BlockingMatch(match, self._loop)
