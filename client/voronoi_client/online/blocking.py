"""The client for scripts and notebooks: the same methods, with no `await`.

The connection lives on a thread of its own, so it stays up however long the caller takes.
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
from .tournaments import Tournaments

_P = ParamSpec("_P")
_T = TypeVar("_T")
_Wrapper = TypeVar("_Wrapper")
_Inner = TypeVar("_Inner", covariant=True)


class _Loop:
    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    @property
    def is_closed(self) -> bool:
        return self._loop.is_closed()

    def wait(self, start: Callable[[], Awaitable[_T]]) -> _T:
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

    def read(self, look: Callable[[], _T]) -> _T:
        async def run() -> _T:
            return look()

        return look() if self.is_closed else self.wait(run)

    def each(self, items: AsyncIterator[_T]) -> Iterator[_T]:
        while (item := self.wait(lambda: anext(items, None))) is not None:
            yield item

    def close(self) -> None:
        self.wait(self._loop.shutdown_asyncgens)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()


class _Blocking(Generic[_Inner]):
    def __init__(self, inner: _Inner, loop: _Loop) -> None:
        self._inner, self._loop = inner, loop

    def __repr__(self) -> str:
        return repr(self._inner)


_Method = Callable[Concatenate[_Inner, _P], Coroutine[Any, Any, _T]]


def _wraps(
    method: _Method[_Inner, _P, _T], wrap: Callable[[_T, _Loop], _Wrapper]
) -> Callable[Concatenate[_Blocking[_Inner], _P], _Wrapper]:
    def call(self: _Blocking[_Inner], /, *args: _P.args, **kwargs: _P.kwargs) -> _Wrapper:
        return wrap(self._loop.wait(lambda: method(self._inner, *args, **kwargs)), self._loop)

    functools.update_wrapper(call, method)  # so that `help` shows its parameters and docstring
    return call


def _waits(method: _Method[_Inner, _P, _T]) -> Callable[Concatenate[_Blocking[_Inner], _P], _T]:
    return _wraps(method, lambda result, loop: result)


def _match_or_none(match: Match | None, loop: _Loop) -> "BlockingMatch | None":
    return None if match is None else BlockingMatch(match, loop)


class BlockingMatch(_Blocking[Match]):
    """A `Match` with no `await`."""

    def __init__(self, inner: Match, loop: _Loop) -> None:
        super().__init__(inner, loop)
        self.id, self.rules, self.clock = inner.id, inner.rules, inner.clock
        self.white, self.black, self.color = inner.white, inner.black, inner.color

    turn = _waits(Match.turn)
    move = _waits(Match.move)
    send = _waits(Match.send)
    changed = _waits(Match.changed)
    resign = _waits(Match.resign)
    abort = _waits(Match.abort)
    result = _waits(Match.result)
    rating = _waits(Match.rating)
    play = _waits(Match.play)
    rematch = _wraps(Match.rematch, lambda match, loop: BlockingMatch(match, loop))
    next_game = _wraps(Match.next_game, _match_or_none)

    @property
    def is_over(self) -> bool:
        return self._inner.is_over

    @property
    def game(self) -> Game:
        return self._loop.read(lambda: self._inner.game)

    @property
    def time_left(self) -> float:
        return self._loop.read(lambda: self._inner.time_left)

    def clocks(self) -> tuple[float, float]:
        return self._loop.read(self._inner.clocks)

    def record(self) -> Record:
        return self._loop.read(self._inner.record)

    def events(self) -> Iterator[GameEvent]:
        return self._loop.each(self._inner.events())


class BlockingOffer(_Blocking[OpenOffer]):
    """An `OpenOffer` with no `await`."""

    wait = _wraps(OpenOffer.wait, BlockingMatch)
    cancel = _wraps(OpenOffer.cancel, _match_or_none)

    @property
    def terms(self) -> Offer:
        return self._inner.terms

    @property
    def unrated(self) -> str | None:
        return self._inner.unrated


class BlockingTournaments(_Blocking[Tournaments]):
    create = _waits(Tournaments.create)
    get = _waits(Tournaments.get)
    summary = _waits(Tournaments.summary)
    games = _waits(Tournaments.games)
    page = _waits(Tournaments.page)
    remove = _waits(Tournaments.remove)
    recent = _waits(Tournaments.recent)
    join = _waits(Tournaments.join)
    withdraw = _waits(Tournaments.withdraw)
    start = _waits(Tournaments.start)
    cancel = _waits(Tournaments.cancel)
    result = _waits(Tournaments.result)
    play = _waits(Tournaments.play)


class BlockingClient(_Blocking[Client]):
    """`with BlockingClient("host:8765", "ada") as client:`. The arguments are `connect`'s."""

    def __init__(
        self,
        server: str | Sequence[str] | None = None,
        name: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(connect(server, name, **options), _Loop())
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
        if not self._loop.is_closed:
            self._loop.wait(self._inner.close)
            self._loop.close()

    opt_in = _waits(Client.opt_in)
    seek = _wraps(Client.seek, BlockingMatch)
    challenge = _wraps(Client.challenge, BlockingMatch)
    accept = _wraps(Client.accept, BlockingMatch)
    watch = _wraps(Client.watch, BlockingMatch)
    offer = _wraps(Client.offer, BlockingOffer)
    invite = _wraps(Client.invite, BlockingOffer)
    decline = _waits(Client.decline)
    lobby = _waits(Client.lobby)
    history = _waits(Client.history)
    profile = _waits(Client.profile)
    leaderboard = _waits(Client.leaderboard)
    claim_name = _waits(Client.claim_name)
    export_account = _waits(Client.export_account)
    delete_account = _waits(Client.delete_account)
    play = _waits(Client.play)
    host = _waits(Client.host)

    @property
    def matches(self) -> list[BlockingMatch]:
        return [BlockingMatch(m, self._loop) for m in self._loop.read(lambda: self._inner.matches)]

    def notifications(self) -> Iterator[Rated | TournamentEnded]:
        return self._loop.each(self._inner.notifications())

    def is_open(self, challenge: Offer) -> bool:
        return self._inner.is_open(challenge)

    def challenges(self) -> Iterator[Offer]:
        return self._loop.each(self._inner.challenges())

    def games(self) -> Iterator[BlockingMatch]:
        return (BlockingMatch(match, self._loop) for match in self._loop.each(self._inner.games()))
