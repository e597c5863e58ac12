"""One player's, or one spectator's, part in a game."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from time import monotonic

from .acknowledged import Acknowledged, batch_text, result_text
from .follower import Followed, Follower
from .link import Data, Link, refusal_in
from .plan import Plan
from .scripts import Script, Scripts
from .stats import Stats
from .timeouts import Stalled, within

_CUT_WITHIN = 0.002  # so a cut falls before the commit, or after it, or on the next request
_OVERTAKEN = ("wrong_ply", "out_of_turn")  # what a resent move gets from a log that has gone back


@dataclass(slots=True)
class Table:
    """What the two players of a game share, since both are in this process."""

    script: Script
    acks: Acknowledged
    first_due: float
    first_gap: float
    moved_at: float
    seated: int = 0


class Play:
    def __init__(self, plan: Plan, stats: Stats, rng: Random) -> None:
        self.plan, self.stats = plan, stats
        self.acknowledged: dict[str, Acknowledged] = {}
        self._rng, self._scripts = rng, Scripts(plan.rules, rng)
        self._tables: dict[str, Table] = {}

    def maybe_cut(self, link: Link) -> None:
        if self._rng.random() < self.plan.disconnects:
            delay = self._rng.uniform(0, _CUT_WITHIN)
            asyncio.get_running_loop().call_later(delay, self._cut, link)

    async def take_part(self, player: Follower, game: Followed) -> None:
        table = self._tables.get(game.id) or self._open(game)
        table.seated += 1
        if table.seated == 2:
            del self._tables[game.id]
        side = Side(self, player.link, game, table)
        try:
            await self._outlast(side.done, "move", lambda: table.moved_at)
        finally:
            side.leave()
            player.forget(game)
            if not game.ended:
                self.note_pause(table)
        if table.acks.result is None:
            self._close(game, table.acks)

    async def spectate(self, spectator: Follower, played: Followed, over: asyncio.Event) -> None:
        watched = await within(self.plan.timeout, "watch", spectator.follow(played.id))
        done, heard_at = asyncio.get_running_loop().create_future(), monotonic()

        def note() -> None:
            nonlocal heard_at
            heard_at = monotonic()
            if (watched.ended or watched.failure) and not watched.behind and not done.done():
                done.set_result(watched.failure)

        watched.on_change = note
        note()
        try:
            await self._outlast(done, "watch", lambda: heard_at)
        finally:
            spectator.forget(watched)
        await over.wait()
        if (watched.moves, watched.ended) != (played.moves, played.ended):
            self.stats.fault("spectator_misled", f"A spectator saw game {played.id} differently.")

    def note_pause(self, table: Table) -> None:
        now = monotonic()
        if now - table.moved_at > self.stats.longest_pause:
            self.stats.longest_pause = now - table.moved_at
        table.moved_at = now

    async def _outlast(
        self, done: "asyncio.Future[Data | None]", step: str, last_progress: Callable[[], float]
    ) -> None:
        """One timer serves a whole game, and is put off if there has been progress."""
        patience, loop = self.plan.timeout + self.plan.think, asyncio.get_running_loop()
        timer: asyncio.TimerHandle

        def look() -> None:
            nonlocal timer
            if (left := last_progress() + patience - monotonic()) > 0:
                timer = loop.call_later(left, look)
            elif not done.done():
                done.set_exception(Stalled(step, patience))

        timer = loop.call_later(patience, look)
        try:
            if error := await done:
                raise refusal_in(error)
        finally:
            timer.cancel()

    def _open(self, game: Followed) -> Table:
        """Each game's schedule starts at a random phase, so that games do not move in step."""
        now, opening = monotonic(), game.started["opening"]
        acks = self.acknowledged[game.id] = Acknowledged([batch_text(b) for b in opening])
        # A server calls a game off if either side's first move is too long in coming.
        gap = min(self.plan.think, game.started["start_ms"] / 2000)
        table = Table(self._scripts.next(opening), acks, now + self._rng.uniform(0, gap), gap, now)
        self._tables[game.id] = table
        return table

    def _close(self, game: Followed, acks: Acknowledged) -> None:
        assert game.ended
        reason = game.ended["reason"]
        acks.result = result_text(reason, game.ended["winner"])
        if reason == "score":
            self.stats.games += 1
        else:
            self.stats.fault(f"game_{reason}", f"Game {game.id} ended {acks.result}.")

    def _cut(self, link: Link) -> None:
        self.stats.disconnects += link.cut()


class Side:
    """It moves whenever its turn has come, and has one move under way at most."""

    def __init__(self, play: Play, link: Link, game: Followed, table: Table) -> None:
        self.done: asyncio.Future[Data | None] = asyncio.get_running_loop().create_future()
        self._play, self._link, self._game, self._table = play, link, game, table
        self._parity = int(game.started["white"]["name"] != link.name)
        self._is_moving = False
        self._answered: tuple[list[list[str]], int] = [], -1
        self._timer: asyncio.TimerHandle | None = None
        game.on_change = self._step
        self._step()

    def leave(self) -> None:
        if self._timer:
            self._timer.cancel()
        for ply in self._game.replaced:
            if ply % 2 == self._parity:
                self._table.acks.lose(ply)

    def _step(self) -> None:
        game = self._game
        if self._is_moving or game.behind or self.done.done():
            return
        ply = len(game.moves)
        if game.ended or game.failure:
            self.done.set_result(game.failure)
        elif ply % 2 == self._parity and ply < len(self._table.script):
            if ply == self._answered[1] and game.moves is self._answered[0]:
                return  # its event is on its way
            self._is_moving, self._ply, now = True, ply, monotonic()
            self._due = self._due_at(ply) if self._play.plan.think else now
            if self._due > now:
                self._timer = asyncio.get_running_loop().call_later(self._due - now, self._wake)
            else:
                self._send()

    def _due_at(self, ply: int) -> float:
        """The schedule is fixed when the game starts, so a stall counts against all it delays."""
        table, played = self._table, ply - len(self._game.started["opening"])
        if not played:
            return table.first_due
        return table.first_due + table.first_gap + (played - 1) * self._play.plan.think

    def _wake(self) -> None:
        self._is_moving, self._due = False, min(self._due, monotonic())  # it may be a little early
        game = self._game
        if game.ended or game.failure or game.behind or len(game.moves) != self._ply:
            self._step()
        else:
            self._is_moving = True
            self._send()

    def _send(self) -> None:
        link, ply = self._link, self._ply
        if self._play.plan.disconnects:
            self._play.maybe_cut(link)
        self._reconnects = link.reconnects
        move = {
            "type": "move",
            "game": self._game.id,
            "ply": ply,
            "points": self._table.script[ply],
        }
        link.send(move, self._on_reply)

    def _on_reply(self, reply: Data) -> None:
        table, ply, stats = self._table, self._ply, self._play.stats
        self._is_moving = False
        if self.done.done():
            return
        if reply["type"] != "error":
            self._answered = self._game.moves, ply
            if table.acks.acknowledge(ply, table.script[ply]):
                self._play.note_pause(table)
                stats.moves += 1
                stats.move_times.append(table.moved_at - self._due)
        elif reply["code"] == "game_over":
            self._answered = self._game.moves, ply
        elif reply["code"] not in _OVERTAKEN or self._link.reconnects == self._reconnects:
            self.done.set_result(reply)
        self._step()
