"""The pairings still to play in a round robin, Swiss or knockout, computed once a round."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from voronoi_protocol.contests import Pairing, PairResult, Schedule, due_pairings
from voronoi_protocol.contests.knockout import advance_bracket
from voronoi_protocol.contests.swiss import SwissRounds


class Draw:
    """A cache of the current round's pairings, with the results that the next round needs."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._swiss = SwissRounds(schedule) if schedule.format == "swiss" else None
        self._results: dict[str, PairResult] = {}
        self._unpaired: dict[str, Pairing] | None = None

    def unpaired(self, playing: Collection[str], withdrawn: Mapping[str, int]) -> list[Pairing]:
        """Return the tournament's pairings that are due and have not started.

        `playing` has the keys of those in progress. If both are empty, the tournament is over.
        """
        if self._unpaired is None or not (self._unpaired or playing):
            self._unpaired = {p.key: p for p in self._due_now(withdrawn) if p.key not in playing}
        return list(self._unpaired.values())

    def stages(self) -> dict[str, int] | None:
        """Return the stage that each entrant of a knockout has reached, or else None."""
        is_knockout = self._schedule.format == "knockout"
        return advance_bracket(self._schedule, self._results).stages if is_knockout else None

    def record_pairing(self, pairing: Pairing) -> None:
        """Take a pairing that has started off the list of those that are due."""
        if self._unpaired is not None and self._unpaired.pop(pairing.key, None) is None:
            self._unpaired = None  # another node is in a later round

    def record_withdrawal(self) -> None:
        """Discard a Swiss's cached pairings, so that a new round leaves out whoever withdrew."""
        if self._swiss:
            self._unpaired = None

    def record_result(self, result: PairResult) -> None:
        """Keep the result of a pair of games, from which later pairings are computed."""
        is_needed = self._schedule.format != "round-robin"
        self._results[result.key] = result if is_needed else replace(result, games=())

    def _due_now(self, withdrawn: Mapping[str, int]) -> list[Pairing]:
        """Compute a tournament's pairings that are due, given the results so far.

        A Swiss tournament also forgets the results of its earlier rounds.
        """
        if self._swiss is None:
            return due_pairings(self._schedule, self._results.values())
        pairings, round = self._swiss.open_pairings(self._results, withdrawn), self._swiss.round
        self._results = {k: r for k, r in self._results.items() if int(k.split(".")[0]) >= round}
        return pairings
