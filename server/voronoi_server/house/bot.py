"""One house bot, which accepts challenges and plays its games.

It does what `Client.host` does, but never replays, checks or scores a board on the event loop. One
costly board takes tens of milliseconds, and the loop serves every game.
"""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from weakref import WeakValueDictionary

from voronoi_client import Client, Match
from voronoi_client.bots import make_bot
from voronoi_client.bots.built_in import BuiltInBot
from voronoi_protocol import WHITE, IllegalMove, Refused, VoronoiError
from voronoi_protocol.messages import Offer

from .assignment import is_assigned_to
from .move_scheduler import MoveTask, turns_left
from .move_threads import MoveThreads

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.2
_RETRYABLE_CODES = ("too_many_games", "too_many_offers", "busy")
_STALE_MOVE_CODES = ("game_over", "out_of_turn", "wrong_ply", "log_behind", "no_such_game")


class HouseBot:
    """The built-in bot `name`, playing on the cluster node `node` and computing in `threads`."""

    def __init__(self, name: str, threads: MoveThreads, node: str) -> None:
        bot = make_bot(name)
        assert isinstance(bot, BuiltInBot)
        self._bot, self._threads, self._node = bot, threads, node
        self._peers: Sequence[str] = ()
        self._peers_changed = asyncio.Event()
        self._playing: set[Match] = set()
        self._challenger_locks: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    def set_peers(self, peers: Sequence[str]) -> None:
        """Set the ids of the other nodes that run this bot, and so share its games."""
        self._peers = peers
        self._peers_changed.set()
        self._peers_changed.clear()

    async def serve(self, client: Client) -> None:
        """Accept the client's challenges and play its games, until cancelled."""

        async def accept_challenges() -> None:
            async for offer in client.challenges():
                tasks.create_task(self._accept_challenge(client, offer))

        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(accept_challenges())
            async for match in client.games():
                if match not in self._playing:
                    self._playing.add(match)
                    tasks.create_task(self._play_game(client, match))

    def _is_assigned_here(self, id: str) -> bool:
        """Return whether this node, rather than a peer, handles the game or challenge `id`."""
        return is_assigned_to(self._node, self._peers, id)

    async def _accept_challenge(self, client: Client, offer: Offer) -> None:
        """Accept a challenge that is assigned to this node, retrying while it stays open.

        Each challenger's offers are accepted one at a time, so that a flood delays only its sender.
        """
        lock = self._challenger_locks.setdefault(offer.by.name, asyncio.Lock())
        while True:
            async with lock:
                if not client.is_open(offer):
                    return
                try:
                    if self._is_assigned_here(offer.id):
                        await client.accept(offer)
                        return
                except Refused as refusal:
                    if refusal.code not in _RETRYABLE_CODES:
                        return
            await asyncio.sleep(_RETRY_SECONDS)

    async def _play_game(self, client: Client, match: Match) -> None:
        """Play a game to its end. Any event cancels the move being computed, which it outdates."""
        opponent = await _time_share_owner(client, match)
        with suppress(Refused):  # the server no longer has the game
            while not match.is_over:
                moving = asyncio.create_task(self._make_move(match, opponent))
                try:
                    await match.changed()
                finally:
                    moving.cancel()
        self._playing.discard(match)

    async def _make_move(self, match: Match, opponent: str) -> None:
        """Compute and send the bot's move if it is its turn, resigning if the bot fails.

        While the game is assigned to another node's copy of the bot, wait.
        """
        if match.log.mover != match.color:
            return
        while not self._is_assigned_here(match.id):
            await self._peers_changed.wait()
        try:
            ply = match.log.ply
            if points := await self._compute_move(match, opponent):
                await match.send(ply, points)
        except Exception as error:
            if not (isinstance(error, IllegalMove | Refused) and error.code in _STALE_MOVE_CODES):
                log.exception("The bot resigns game %s.", match.id)
                with suppress(VoronoiError):
                    await match.resign()

    async def _compute_move(self, match: Match, opponent: str) -> list[str]:
        """Return the bot's next batch, computed in a thread, or no points if no move is needed."""
        bot, ply = self._bot, match.log.ply
        placed = sum(map(len, match.log.moves[ply % 2 :: 2]))
        if placed == match.rules.n:  # the result is on its way
            return []
        task = MoveTask(
            opponent,
            monotonic() + match.time_left,
            turns_left(match.rules, ply, placed),
            match.clock.increment_ms / 1000,
        )

        def compute() -> list[str]:
            """Return the bot's next points as text, or none if the game has moved on meanwhile."""
            # One move is computed at a time for an opponent, so no other thread replays this log.
            game = match.game
            if game.ply != ply:
                return []
            most = match.time_left / 2
            return game.spell(bot(game, lambda: min(task.limit, most)))

        return await self._threads.run(task, compute)


async def _time_share_owner(client: Client, match: Match) -> str:
    """Return the name of the player whose share of computing time a game uses.

    That is the opponent, or the organiser of a tournament in which two house bots meet.
    """
    opponent, leg = match.black if match.color == WHITE else match.white, match.log.started.leg
    if opponent.house and leg and leg.tournament:
        with suppress(Refused):
            return (await client.tournaments.summary(leg.tournament)).organiser
    return opponent.name
