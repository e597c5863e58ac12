"""Which turn a process of house bots thinks about next, and for how long. It reads no clock.

Time is shared by opponent. Each has one thought at a time, so that 500 games claim no more than
one does, and a short clock puts a game ahead of that opponent's other games only.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from operator import attrgetter

from voronoi_protocol import Rules

SHORTEST_SECONDS = 0.02
"""Another opponent's short clock cuts no thought below this."""

OVERHEAD_SECONDS = 0.05
"""What a move may cost on a busy machine with no thought at all."""


@dataclass(eq=False, slots=True)
class Turn:
    """A move that a bot owes. `limit` is the seconds that it may think, which change as it does."""

    opponent: str
    flag_at: float
    turns_left: int = 1
    increment: float = 0
    limit: float = inf

    def budget(self, now: float) -> float:
        """What this move can take, waiting included, and leave enough for the rest."""
        reserve = max(0, OVERHEAD_SECONDS - self.increment) * self.turns_left
        half = max(0, self.flag_at - now - reserve) / 2
        return min(half, half / self.turns_left + self.increment / 2)


class Schedule:
    def __init__(self, at_once: int) -> None:
        self._at_once = at_once
        self._waiting: dict[str, set[Turn]] = {}  # the opponent who has waited longest is first
        self._thinking: dict[str, Turn] = {}

    def add(self, turn: Turn) -> None:
        self._waiting.setdefault(turn.opponent, set()).add(turn)

    def withdraw(self, turn: Turn) -> None:
        """The move is not wanted. A thought that has begun keeps its place until `finish`."""
        turn.flag_at = turn.limit = 0
        if waiting := self._waiting.get(turn.opponent):
            waiting.discard(turn)
            if not waiting:
                del self._waiting[turn.opponent]

    def finish(self, turn: Turn) -> None:
        del self._thinking[turn.opponent]
        if waiting := self._waiting.pop(turn.opponent, None):
            self._waiting[turn.opponent] = waiting

    def advance(self, now: float) -> list[Turn]:
        """The turns to begin now. It also sets the limit of all that are being thought about."""
        begun = []
        for opponent in list(self._shut_out())[: self._at_once - len(self._thinking)]:
            waiting = self._waiting[opponent]
            turn = self._thinking[opponent] = self._nearest(opponent)
            begun.append(turn)
            waiting.remove(turn)
            if not waiting:
                del self._waiting[opponent]
        shut_out = [self._nearest(opponent).budget(now) for opponent in self._shut_out()]
        opponents = len(self._thinking) + len(shut_out)
        for opponent, turn in self._thinking.items():
            own = [turn, *self._waiting.get(opponent, ())]
            if len(own) == opponents == 1 and turn.flag_at:
                turn.limit = inf
            else:
                turn.limit = min(
                    min(each.budget(now) for each in own) / len(own) / opponents,
                    max(SHORTEST_SECONDS, min(shut_out, default=inf) / opponents),
                )
        return begun

    def _shut_out(self) -> Iterator[str]:
        return (opponent for opponent in self._waiting if opponent not in self._thinking)

    def _nearest(self, opponent: str) -> Turn:
        return min(self._waiting[opponent], key=attrgetter("flag_at"))


def turns_left(rules: Rules, ply: int, placed: int) -> int:
    """The most turns, this one included, for a mover who has `placed` so many points."""
    if isinstance(rules.batches, tuple):
        return len(rules.batches[ply::2])
    size = rules.batches if isinstance(rules.batches, int) else 1
    return -((placed - rules.n) // size)
