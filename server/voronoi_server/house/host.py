"""One house bot, taking challenges and playing its games.

It does what `Client.host` does, but never replays, checks or scores a board on the event loop. One
costly board takes tens of milliseconds, and the loop serves everybody.
"""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from weakref import WeakValueDictionary

from voronoi_client import Client, Match
from voronoi_client.bots import make_bot
from voronoi_client.bots.player import Player
from voronoi_protocol import WHITE, IllegalMove, Refused, VoronoiError
from voronoi_protocol.messages import Offer

from .assignment import falls_to
from .schedule import Turn, turns_left
from .threads import Threads

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.2
_NO_ROOM = ("too_many_games", "too_many_offers", "busy")
_OVERTAKEN = ("game_over", "out_of_turn", "wrong_ply", "log_behind", "no_such_game")


class Host:
    def __init__(self, name: str, threads: Threads, node: str) -> None:
        bot = make_bot(name)
        assert isinstance(bot, Player)
        self._bot, self._threads, self._node = bot, threads, node
        self._peers: Sequence[str] = ()
        self._peers_changed = asyncio.Event()
        self._playing: set[Match] = set()
        self._accepting: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    def share_with(self, peers: Sequence[str]) -> None:
        """These other nodes have the same bot."""
        self._peers = peers
        self._peers_changed.set()
        self._peers_changed.clear()

    async def serve(self, client: Client) -> None:
        async def take_challenges() -> None:
            async for offer in client.challenges():
                tasks.create_task(self._answer(client, offer))

        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(take_challenges())
            async for match in client.games():
                if match not in self._playing:
                    self._playing.add(match)
                    tasks.create_task(self._play(client, match))

    def _is_mine(self, id: str) -> bool:
        return falls_to(self._node, self._peers, id)

    async def _answer(self, client: Client, offer: Offer) -> None:
        """One at a time for each challenger, so that a flood waits behind itself alone."""
        in_turn = self._accepting.setdefault(offer.by.name, asyncio.Lock())
        while True:
            async with in_turn:
                if not client.is_open(offer):
                    return
                try:
                    if self._is_mine(offer.id):
                        await client.accept(offer)
                        return
                except Refused as refusal:
                    if refusal.code not in _NO_ROOM:
                        return
            await asyncio.sleep(_RETRY_SECONDS)

    async def _play(self, client: Client, match: Match) -> None:
        """Any event outdates a move in the making: a flag, a rewind or another node's move."""
        opponent = await _asked_for_by(client, match)
        with suppress(Refused):  # the server has the game no more
            while not match.is_over:
                moving = asyncio.create_task(self._move(match, opponent))
                try:
                    await match.changed()
                finally:
                    moving.cancel()
        self._playing.discard(match)

    async def _move(self, match: Match, opponent: str) -> None:
        if match.log.mover != match.color:
            return
        while not self._is_mine(match.id):
            await self._peers_changed.wait()
        try:
            ply = match.log.ply
            if points := await self._think(match, opponent):
                await match.send(ply, points)
        except Exception as error:
            if not (isinstance(error, IllegalMove | Refused) and error.code in _OVERTAKEN):
                log.exception("The bot resigns game %s.", match.id)
                with suppress(VoronoiError):
                    await match.resign()

    async def _think(self, match: Match, opponent: str) -> list[str]:
        bot, ply = self._bot, match.log.ply
        placed = sum(map(len, match.log.moves[ply % 2 :: 2]))
        if placed == match.rules.n:  # the result is on its way
            return []
        turn = Turn(
            opponent,
            monotonic() + match.time_left,
            turns_left(match.rules, ply, placed),
            match.clock.increment_ms / 1000,
        )

        def thought() -> list[str]:
            # An opponent has one thought at a time, so no other thread is replaying this log.
            game = match.game
            if game.ply != ply:
                return []
            most = match.time_left / 2
            return game.spell(bot(game, lambda: min(turn.limit, most)))

        return await self._threads.run(turn, thought)


async def _asked_for_by(client: Client, match: Match) -> str:
    """Whose share a game draws on: the opponent's, or between house bots the organiser's."""
    opponent, leg = match.black if match.color == WHITE else match.white, match.log.started.leg
    if opponent.house and leg and leg.tournament:
        with suppress(Refused):
            return (await client.tournaments.summary(leg.tournament)).organiser
    return opponent.name
