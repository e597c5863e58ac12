"""One player's, or one spectator's, part in a game."""

import asyncio
from random import Random
from time import monotonic

from voronoi_protocol import IllegalMove, format_position

from ..bots import make_bot
from ..online.client import Client
from ..online.match import Match
from .ledger import Promises, batch_text, result_text
from .patience import within
from .plan import Plan
from .tally import Tally

_CUT_WITHIN = 0.002  # so a cut falls before the commit, or after it, or on the next request


class Play:
    """Both players of a game are in this process, so they share its schedule and its promises."""

    def __init__(self, plan: Plan, tally: Tally, rng: Random) -> None:
        self.ledger: dict[str, Promises] = {}
        self._plan, self._tally, self._rng = plan, tally, rng
        self._bot = make_bot("random", rng.getrandbits(64))

    def maybe_cut(self, client: Client) -> None:
        if self._rng.random() < self._plan.disconnects:
            delay = self._rng.uniform(0, _CUT_WITHIN)
            asyncio.get_running_loop().call_later(delay, self._cut, client)

    async def take_part(self, client: Client, match: Match) -> None:
        promises = self.ledger.get(match.id) or self._open(match)
        patience = self._plan.timeout + self._plan.think
        try:
            while await within(patience, "move", match.turn()):
                await self._move(client, match, promises)
        finally:
            if not match.is_over:
                self._note_pause(promises)
        if promises.result is None:
            self._close(match, promises)

    async def spectate(self, client: Client, played: Match) -> None:
        watched = await within(self._plan.timeout, "watch", client.watch(played.id))
        patience, events = self._plan.timeout + self._plan.think, watched.events()
        while await within(patience, "watch", anext(events, None)):
            pass
        await within(patience, "move", played.result())
        if (watched.log.moves, watched.log.ended) != (played.log.moves, played.log.ended):
            self._tally.fault("spectator_misled", f"A spectator saw game {played.id} differently.")

    def _open(self, match: Match) -> Promises:
        """Each game's schedule starts at a random phase, so that games do not move in step."""
        now, opening = monotonic(), match.log.started.opening
        first_due = now + self._rng.uniform(0, self._first_gap(match))
        promises = Promises([batch_text(points) for points in opening], first_due, now)
        self.ledger[match.id] = promises
        return promises

    def _close(self, match: Match, promises: Promises) -> None:
        ended = match.log.ended
        assert ended
        promises.result = result_text(ended)
        if ended.reason == "score":
            self._tally.games += 1
        else:
            self._tally.fault(f"game_{ended.reason}", f"Game {match.id} ended {promises.result}.")

    async def _move(self, client: Client, match: Match, promises: Promises) -> None:
        ply, batch = match.log.ply, self._bot(match.log.game)
        points = [format_position(point) for point in match.log.game.check(batch)]
        due = monotonic()
        if self._plan.think:
            due = self._due(match, promises)
            await asyncio.sleep(due - monotonic())
            due = min(due, monotonic())  # a timer may fire a little early
        self.maybe_cut(client)
        try:
            await within(self._plan.timeout, "move", match.move(batch))
        except IllegalMove as refusal:
            if refusal.code != "game_over":
                raise
            await within(self._plan.timeout, "move", match.result())
            return
        promises.acknowledge(ply, points)
        self._note_pause(promises)
        self._tally.moves += 1
        self._tally.move_times.append(promises.moved_at - due)

    def _due(self, match: Match, promises: Promises) -> float:
        """The schedule is fixed when the game starts, so a stall counts against all it delays."""
        played = match.log.ply - len(match.log.started.opening)
        if not played:
            return promises.due_from
        return promises.due_from + self._first_gap(match) + (played - 1) * self._plan.think

    def _first_gap(self, match: Match) -> float:
        """A server calls a game off if either side's first move is too long in coming."""
        return min(self._plan.think, match.log.started.start_ms / 2000)

    def _note_pause(self, promises: Promises) -> None:
        now = monotonic()
        self._tally.longest_pause = max(self._tally.longest_pause, now - promises.moved_at)
        promises.moved_at = now

    def _cut(self, client: Client) -> None:
        if client.is_connected:
            self._tally.disconnects += 1
            client.drop_connection()
