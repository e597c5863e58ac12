"""The games of one connection: finding them, and keeping them current through lost connections."""

import asyncio
import secrets
from collections.abc import Callable
from functools import partial

from .link import Data, Link, refusal_in


class Followed:
    """A game as one connection has heard it. It is not to be acted on while it is `behind`."""

    __slots__ = (
        "behind",
        "ended",
        "failure",
        "id",
        "moves",
        "number",
        "on_change",
        "replaced",
        "started",
        "times",
    )

    def __init__(self, id: str) -> None:
        self.id, self.number, self.behind = id, 0, 0
        self.started: Data = {}
        self.moves: list[list[str]] = []
        self.ended: Data | None = None
        self.failure: Data | None = None
        self.times: dict[int, int] = {}
        """When the server ruled on each ply, which tells a repeated event from a second ruling."""
        self.replaced: list[int] = []
        """The plies that the server has lost, and ruled on again."""
        self.on_change: Callable[[], None] = lambda: None

    def take(self, event: Data) -> None:
        kind = event["type"]
        if kind == "started":
            self.started, self.moves, self.ended = event, list(event["opening"]), None
        elif event["number"] != self.number:
            return
        elif kind == "moved":
            ply, at = len(self.moves), event["at"]
            if self.times.setdefault(ply, at) != at:
                self.times[ply] = at
                self.replaced.append(ply)
            self.moves.append(event["points"])
        elif kind == "ended":
            self.ended = event
        self.number = event["number"] + 1
        self.on_change()


class Follower:
    def __init__(self, link: Link) -> None:
        self.link = link
        self._games: dict[str, Followed] = {}
        self._seek: Data | None = None
        self._offer = ""
        self._paired: asyncio.Future[str | Data] | None = None
        link.on_event, link.on_return = self._on_event, self._on_return

    def seek(self, terms: Data, on_offer: Callable[[str], None] = lambda id: None) -> None:
        """Post a seek, whose game `paired` then gives. `on_offer` is told its id."""
        seek = self._seek = {"type": "seek", "key": secrets.token_hex(8), **terms}
        self._offer, self._paired = "", asyncio.get_running_loop().create_future()
        self.link.send(seek.copy(), partial(self._on_offered, seek, on_offer))

    async def paired(self) -> Followed:
        assert self._paired
        outcome = await self._paired
        if not isinstance(outcome, str):
            raise refusal_in(outcome)
        return await self.follow(outcome)

    async def follow(self, id: str) -> Followed:
        if id in self._games:
            return self._games[id]
        game = self._games[id] = Followed(id)
        caught_up = asyncio.Event()
        game.on_change = lambda: None if game.behind else caught_up.set()
        self._watch(game)
        await caught_up.wait()
        if game.failure:
            raise refusal_in(game.failure)
        return game

    def forget(self, game: Followed) -> None:
        game.on_change = lambda: None
        self._games.pop(game.id, None)

    def _watch(self, game: Followed) -> None:
        """From the start, so that a log that has gone back takes the place of this one."""

        def caught_up(reply: Data) -> None:
            game.behind -= 1
            game.failure = reply if reply["type"] == "error" else game.failure
            game.on_change()

        game.behind += 1
        self.link.send({"type": "watch", "game": game.id}, caught_up)

    def _on_event(self, event: Data) -> None:
        if "number" in event:
            game = self._games.get(event["game"])
            if game is None and event["type"] == "started":
                game = self._games[event["game"]] = Followed(event["game"])
                self._settle(game.id)
            if game:
                game.take(event)
        elif event["type"] == "offer_closed" and event["offer"] == self._offer:
            why = {"code": event["reason"], "message": f"A seek was closed as {event['reason']}."}
            self._settle(event["game"] or why)
        elif event["type"] == "error":
            self._settle(event)
            for game in list(self._games.values()):
                game.failure = event
                game.on_change()

    def _on_return(self) -> None:
        for game in list(self._games.values()):
            self._watch(game)
        if seek := self._seek:
            self.link.send(
                seek | {"resend": True}, partial(self._on_offered, seek, lambda id: None)
            )

    def _on_offered(self, seek: Data, on_offer: Callable[[str], None], reply: Data) -> None:
        if seek is self._seek:
            if reply["type"] != "error":
                self._offer = reply["offer"]["id"]
                on_offer(self._offer)
            if outcome := reply if reply["type"] == "error" else reply["game"]:
                self._settle(outcome)

    def _settle(self, outcome: str | Data) -> None:
        if self._paired and not self._paired.done():
            self._seek = None
            self._paired.set_result(outcome)
