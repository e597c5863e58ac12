"""One player's, or one spectator's, part in a game."""

import asyncio
from random import Random
from time import monotonic

from voronoi_protocol import IllegalMove, format_position

from ..bots import make_bot
from ..online.client import Client
from ..online.match import Match
from .acknowledged import Acknowledged, batch_text, result_text
from .plan import Plan
from .stats import Stats
from .timeouts import within

_CUT_WITHIN = 0.002  # so a cut falls before the commit, or after it, or on the next request


class Play:
    """Both players of a game are in this process, so they share its schedule and its `acks`."""

    def __init__(self, plan: Plan, stats: Stats, rng: Random) -> None:
        self.acknowledged: dict[str, Acknowledged] = {}
        self._plan, self._stats, self._rng = plan, stats, rng
        self._bot = make_bot("random", rng.getrandbits(64))

    def maybe_cut(self, client: Client) -> None:
        if self._rng.random() < self._plan.disconnects:
            delay = self._rng.uniform(0, _CUT_WITHIN)
            asyncio.get_running_loop().call_later(delay, self._cut, client)

    async def take_part(self, client: Client, match: Match) -> None:
        acks = self.acknowledged.get(match.id) or self._open(match)
        timeout = self._plan.timeout + self._plan.think
        try:
            while await within(timeout, "move", match.turn()):
                await self._move(client, match, acks)
        finally:
            if not match.is_over:
                self._note_pause(acks)
        if acks.result is None:
            self._close(match, acks)

    async def spectate(self, client: Client, played: Match) -> None:
        watched = await within(self._plan.timeout, "watch", client.watch(played.id))
        timeout, events = self._plan.timeout + self._plan.think, watched.events()
        while await within(timeout, "watch", anext(events, None)):
            pass
        await within(timeout, "move", played.result())
        if (watched.log.moves, watched.log.ended) != (played.log.moves, played.log.ended):
            self._stats.fault("spectator_misled", f"A spectator saw game {played.id} differently.")

    def _open(self, match: Match) -> Acknowledged:
        """Each game's schedule starts at a random phase, so that games do not move in step."""
        now, opening = monotonic(), match.log.started.opening
        first_due = now + self._rng.uniform(0, self._first_gap(match))
        acks = Acknowledged([batch_text(points) for points in opening], first_due, now)
        self.acknowledged[match.id] = acks
        return acks

    def _close(self, match: Match, acks: Acknowledged) -> None:
        ended = match.log.ended
        assert ended
        acks.result = result_text(ended)
        if ended.reason == "score":
            self._stats.games += 1
        else:
            self._stats.fault(f"game_{ended.reason}", f"Game {match.id} ended {acks.result}.")

    async def _move(self, client: Client, match: Match, acks: Acknowledged) -> None:
        ply, batch = match.log.ply, self._bot(match.log.game)
        points = [format_position(point) for point in match.log.game.check(batch)]
        due = monotonic()
        if self._plan.think:
            due = self._due(match, acks)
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
        acks.acknowledge(ply, points)
        self._note_pause(acks)
        self._stats.moves += 1
        self._stats.move_times.append(acks.moved_at - due)

    def _due(self, match: Match, acks: Acknowledged) -> float:
        """The schedule is fixed when the game starts, so a stall counts against all it delays."""
        played = match.log.ply - len(match.log.started.opening)
        if not played:
            return acks.due_from
        return acks.due_from + self._first_gap(match) + (played - 1) * self._plan.think

    def _first_gap(self, match: Match) -> float:
        """A server calls a game off if either side's first move is too long in coming."""
        return min(self._plan.think, match.log.started.start_ms / 2000)

    def _note_pause(self, acks: Acknowledged) -> None:
        now = monotonic()
        self._stats.longest_pause = max(self._stats.longest_pause, now - acks.moved_at)
        acks.moved_at = now

    def _cut(self, client: Client) -> None:
        if client.is_connected:
            self._stats.disconnects += 1
            client.drop_connection()
