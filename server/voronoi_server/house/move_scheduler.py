"""Choosing which move a house bot process computes next, and for how long. It reads no clock.

Time is shared by opponent. One move is computed at a time for each, so that 500 games claim no more
than one does, and a short clock puts a game ahead of that opponent's other games only.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from operator import attrgetter

from voronoi_protocol import Rules

MIN_LIMIT_SECONDS = 0.02
"""The least to which another opponent's short clock can cut a computation's time limit."""

OVERHEAD_SECONDS = 0.05
"""The time that a move may cost on a busy machine, apart from computing it."""


@dataclass(eq=False, slots=True)
class MoveTask:
    """A move that a bot has to compute. Times are in seconds.

    `flag_at` is when the bot's clock runs out. `limit` is how long the computation may take, which
    the scheduler may change while it runs.
    """

    opponent: str
    flag_at: float
    turns_left: int = 1
    increment: float = 0
    limit: float = inf

    def budget(self, now: float) -> float:
        """Return the seconds that a bot may spend on this move, including its wait for a thread.

        Enough stays on the bot's clock for its later turns.
        """
        reserve = max(0, OVERHEAD_SECONDS - self.increment) * self.turns_left
        half = max(0, self.flag_at - now - reserve) / 2
        return min(half, half / self.turns_left + self.increment / 2)


class MoveScheduler:
    """A queue of move computations, which shares a number of threads fairly between opponents."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._waiting: dict[str, set[MoveTask]] = {}  # the opponent who has waited longest is first
        self._running: dict[str, MoveTask] = {}

    def add(self, task: MoveTask) -> None:
        """Queue a move computation."""
        self._waiting.setdefault(task.opponent, set()).add(task)

    def cancel(self, task: MoveTask) -> None:
        """Drop a queued move computation, or make a running one stop by zeroing its time limit.

        A running one keeps its thread until `finish` is called.
        """
        task.flag_at = task.limit = 0
        self._dequeue(task)

    def finish(self, task: MoveTask) -> None:
        """Free a finished move computation's thread, and let other opponents' games go first."""
        del self._running[task.opponent]
        if waiting := self._waiting.pop(task.opponent, None):
            self._waiting[task.opponent] = waiting

    def advance(self, now: float) -> list[MoveTask]:
        """Return the bots' queued move computations to start now, one at most for each opponent.

        Also update the time limit of every running one.
        """
        begun = []
        for opponent in list(self._blocked_opponents())[: self._threads - len(self._running)]:
            task = self._running[opponent] = self._most_urgent(opponent)
            begun.append(task)
            self._dequeue(task)
        blocked = [self._most_urgent(each).budget(now) for each in self._blocked_opponents()]
        opponents = len(self._running) + len(blocked)
        for opponent, task in self._running.items():
            own = [task, *self._waiting.get(opponent, ())]
            if len(own) == opponents == 1 and task.flag_at:
                task.limit = inf
            else:
                task.limit = min(
                    min(each.budget(now) for each in own) / len(own) / opponents,
                    max(MIN_LIMIT_SECONDS, min(blocked, default=inf) / opponents),
                )
        return begun

    def _dequeue(self, task: MoveTask) -> None:
        """Remove a move computation from the queue for its opponent's games, if it is there."""
        if waiting := self._waiting.get(task.opponent):
            waiting.discard(task)
            if not waiting:
                del self._waiting[task.opponent]

    def _blocked_opponents(self) -> Iterator[str]:
        """Yield the bots' opponents with a move computation queued and none running.

        Those who have waited longest come first.
        """
        return (opponent for opponent in self._waiting if opponent not in self._running)

    def _most_urgent(self, opponent: str) -> MoveTask:
        """Return the queued move computation against `opponent` whose clock runs out first."""
        return min(self._waiting[opponent], key=attrgetter("flag_at"))


def turns_left(rules: Rules, ply: int, placed: int) -> int:
    """Return the most turns, this one included, left to a mover who has `placed` points down."""
    if isinstance(rules.batches, tuple):
        return len(rules.batches[ply::2])
    size = rules.batches if isinstance(rules.batches, int) else 1
    return -((placed - rules.n) // size)
