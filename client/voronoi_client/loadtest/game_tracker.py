"""Finding one connection's games, and keeping them up to date through reconnections."""

import asyncio
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from .raw_connection import Data, RawConnection, to_refusal


@dataclass(slots=True, eq=False)
class TrackedGame:
    """One game, as built from the events that one connection has received."""

    id: str
    next_number: int = 0
    catching_up: int = 0
    """How many `watch` requests are unanswered. Until none is, the game may be out of date."""
    started: Data = field(default_factory=dict)
    moves: list[list[str]] = field(default_factory=list)
    ended: Data | None = None
    failure: Data | None = None
    times: dict[int, int] = field(default_factory=dict)
    """When the server ruled on each ply, which separates a repeated event from a second ruling."""
    replaced: list[int] = field(default_factory=list)
    """The plies that the server has lost, and ruled on again."""
    on_change: Callable[[], None] = lambda: None

    def apply(self, event: Data) -> None:
        """Update the game with an event from the server, ignoring one that is out of sequence."""
        kind = event["type"]
        if kind == "started":
            self.started, self.moves, self.ended = event, list(event["opening"]), None
        elif event["number"] != self.next_number:
            return
        elif kind == "moved":
            ply, at = len(self.moves), event["at"]
            if self.times.setdefault(ply, at) != at:
                self.times[ply] = at
                self.replaced.append(ply)
            self.moves.append(event["points"])
        elif kind == "ended":
            self.ended = event
        self.next_number = event["number"] + 1
        self.on_change()


class GameTracker:
    """One connection's open seek, and the games that it plays or watches."""

    def __init__(self, connection: RawConnection) -> None:
        self.connection = connection
        self._games: dict[str, TrackedGame] = {}
        self._seek: Data | None = None
        self._offer = ""
        self._paired: asyncio.Future[str | Data] | None = None
        connection.on_event, connection.on_reconnect = self._on_event, self._on_reconnect

    def seek(self, terms: Data, on_offer: Callable[[str], None] = lambda id: None) -> None:
        """Post a seek, for `wait_for_pairing` to await. `on_offer` is called with its id."""
        seek = self._seek = {"type": "seek", "key": secrets.token_hex(8), **terms}
        self._offer, self._paired = "", asyncio.get_running_loop().create_future()
        self.connection.send(seek.copy(), partial(self._on_offered, seek, on_offer))

    async def wait_for_pairing(self) -> TrackedGame:
        """Return the game that the latest seek starts, or raise `Refused` if the seek fails."""
        assert self._paired
        outcome = await self._paired
        if not isinstance(outcome, str):
            raise to_refusal(outcome)
        return await self.watch(outcome)

    async def watch(self, id: str) -> TrackedGame:
        """Return an up-to-date game, subscribing to it first if it is not yet tracked."""
        if id in self._games:
            return self._games[id]
        game = self._games[id] = TrackedGame(id)
        caught_up = asyncio.Event()
        game.on_change = lambda: None if game.catching_up else caught_up.set()
        self._request_events(game)
        await caught_up.wait()
        if game.failure:
            raise to_refusal(game.failure)
        return game

    def forget(self, game: TrackedGame) -> None:
        """Stop tracking a game."""
        game.on_change = lambda: None
        self._games.pop(game.id, None)

    def _request_events(self, game: TrackedGame) -> None:
        """Ask for all of a game's events, so that a log that was rolled back replaces ours."""

        def caught_up(reply: Data) -> None:
            """Mark a request for a game's events as answered, and record its error, if any."""
            game.catching_up -= 1
            game.failure = reply if reply["type"] == "error" else game.failure
            game.on_change()

        game.catching_up += 1
        self.connection.send({"type": "watch", "game": game.id}, caught_up)

    def _on_event(self, event: Data) -> None:
        """Apply a server event to its game or to the open seek. An error fails them all."""
        if "number" in event:
            game = self._games.get(event["game"])
            if game is None and event["type"] == "started":
                game = self._games[event["game"]] = TrackedGame(event["game"])
                self._finish_seek(game.id)
            if game:
                game.apply(event)
        elif event["type"] == "offer_closed" and event["offer"] == self._offer:
            why = {"code": event["reason"], "message": f"A seek was closed as {event['reason']}."}
            self._finish_seek(event["game"] or why)
        elif event["type"] == "error":
            self._finish_seek(event)
            for game in list(self._games.values()):
                game.failure = event
                game.on_change()

    def _on_reconnect(self) -> None:
        """Subscribe again to every tracked game, and post the open seek again."""
        for game in list(self._games.values()):
            self._request_events(game)
        if seek := self._seek:
            self.connection.send(
                seek | {"resend": True}, partial(self._on_offered, seek, lambda id: None)
            )

    def _on_offered(self, seek: Data, on_offer: Callable[[str], None], reply: Data) -> None:
        """Handle the server's reply to a seek, unless a newer seek has replaced it."""
        if seek is self._seek:
            if reply["type"] != "error":
                self._offer = reply["offer"]["id"]
                on_offer(self._offer)
            if outcome := reply if reply["type"] == "error" else reply["game"]:
                self._finish_seek(outcome)

    def _finish_seek(self, outcome: str | Data) -> None:
        """Resolve the open seek with the id of its game, or with an error message."""
        if self._paired and not self._paired.done():
            self._seek = None
            self._paired.set_result(outcome)
