"""Skipping the bots that stall: those that never start, or always run out of time.

A bot that finishes one game, or loses one in any other way, is never skipped. So a bot that is only
sometimes slow plays all its games, wherever in the schedule its bad ones fall.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from voronoi_protocol.contests import Pairing

from .played import PlayedPair

STALLS_IN_A_ROW = 6
SKIPPED = "skipped"
"""The code of a forfeit that was not waited for."""

Stage = Literal["start", "move"]


@dataclass
class _Streak:
    """The games in a row that a bot has stalled in, against whom, and the furthest stage."""

    games: int = 0
    opponents: set[str] = field(default_factory=set)
    stage: Stage = "start"


class StallTracker:
    """A count of the stalls of the bots `names`. The order of the pairs does not matter."""

    def __init__(self, names: Iterable[str]) -> None:
        self._streaks = {name: _Streak() for name in names}

    def record(self, pair: PlayedPair) -> None:
        """Count the games of a pair in which a bot stalled: it timed out, or never made a move.

        A bot that gets to play and does not stall is never counted again.
        """
        for game in pair if self._streaks else ():
            names = game.result.white, game.result.black
            codes = {fault.player: fault.code for fault in game.faults}
            for name, other, seconds in zip(names, names[::-1], game.seconds, strict=True):
                streak = self._streaks.get(name)
                was_tried = codes[name] != SKIPPED if name in codes else not codes
                if streak is None or not was_tried:  # skipped, or the other side failed first
                    continue
                if name in codes and (codes[name] == "timeout" or not seconds):
                    streak.games += 1
                    streak.opponents.add(other)
                    streak.stage = "move" if seconds else streak.stage
                else:
                    del self._streaks[name]

    def skipped(self, pairing: Pairing) -> dict[str, Stage]:
        """Return the bots of a pairing that forfeit unplayed, having stalled too often in a row.

        Each maps to "start" if it has always failed to start, and to "move" if it times out in
        play. A bot that has met only one opponent is still tried against the next.
        """
        return {
            name: streak.stage
            for name, other in zip(pairing.entrants, pairing.entrants[::-1], strict=True)
            if (streak := self._streaks.get(name))
            and streak.games >= STALLS_IN_A_ROW
            and (other in streak.opponents or len(streak.opponents) > 1)
        }

    def independent_groups(self, pairings: Iterable[Pairing]) -> Iterator[list[Pairing]]:
        """Split a contest's pairings into consecutive groups that can each be played in parallel.

        No result within a group can change which bots are skipped for repeated timeouts, so any
        number of workers gives one outcome. `record` each group's games before asking for the next.
        """
        group: list[Pairing] = []
        pending: Counter[str] = Counter()
        for pairing in pairings:
            if any(
                pending[name] and streak.games + pending[name] >= STALLS_IN_A_ROW
                for name in pairing.entrants
                if (streak := self._streaks.get(name))
            ):
                yield group
                group, pending = [], Counter()
            pending.update(dict.fromkeys(set(pairing.entrants) - self.skipped(pairing).keys(), 2))
            group.append(pairing)
        if group:
            yield group
