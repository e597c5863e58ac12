"""Which bots are no longer waited for, since they never start or always run out of time.

One game that a bot finishes, or loses in any other way, clears it for good. So a bot that is only
sometimes slow plays all its games, wherever in the schedule its bad ones fall.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from voronoi_protocol.contests.schedule import Pairing

from .played import PlayedPair

STALLS_IN_A_ROW = 6
SKIPPED = "skipped"
"""The code of a forfeit that was not waited for."""

Stage = Literal["start", "move"]


@dataclass
class _Streak:
    games: int = 0
    opponents: set[str] = field(default_factory=set)
    stage: Stage = "start"


class Stalls:
    """Watches the bots `names`. What it says depends on the pairs noted, and not on their order."""

    def __init__(self, names: Iterable[str]) -> None:
        self._streaks = {name: _Streak() for name in names}

    def note(self, pair: PlayedPair) -> None:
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
        """Those of the two who forfeit at once, and at what point of the game.

        A bot that has only met one opponent is tried against the next, who may not stall it.
        """
        return {
            name: streak.stage
            for name, other in zip(pairing.entrants, pairing.entrants[::-1], strict=True)
            if (streak := self._streaks.get(name))
            and streak.games >= STALLS_IN_A_ROW
            and (other in streak.opponents or len(streak.opponents) > 1)
        }

    def waves(self, pairings: Iterable[Pairing]) -> Iterator[list[Pairing]]:
        """`pairings` in runs, within which no result can change `skipped` for a later pairing.

        Note the pairs of one before taking the next. Any number of workers then gives one outcome.
        """
        wave: list[Pairing] = []
        pending: Counter[str] = Counter()
        for pairing in pairings:
            if any(
                pending[name] and streak.games + pending[name] >= STALLS_IN_A_ROW
                for name in pairing.entrants
                if (streak := self._streaks.get(name))
            ):
                yield wave
                wave, pending = [], Counter()
            pending.update(dict.fromkeys(set(pairing.entrants) - self.skipped(pairing).keys(), 2))
            wave.append(pairing)
        if wave:
            yield wave
