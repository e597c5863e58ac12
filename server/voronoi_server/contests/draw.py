"""Who is still to meet in a round robin, a Swiss or a knockout. It is drawn once for each round."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from voronoi_protocol.contests import Pairing, PairResult, Schedule, due_pairings
from voronoi_protocol.contests.knockout import play_bracket
from voronoi_protocol.contests.swiss import SwissRounds


class Draw:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._swiss = SwissRounds(schedule) if schedule.format == "swiss" else None
        self._results: dict[str, PairResult] = {}
        self._unpaired: dict[str, Pairing] | None = None

    def unpaired(self, playing: Collection[str], withdrawn: Mapping[str, int]) -> list[Pairing]:
        """Empty, with none playing, once the tournament is finished."""
        if self._unpaired is None or not (self._unpaired or playing):
            self._unpaired = {p.key: p for p in self._draw(withdrawn) if p.key not in playing}
        return list(self._unpaired.values())

    def stages(self) -> dict[str, int] | None:
        """How far each has come, in a knockout."""
        is_knockout = self._schedule.format == "knockout"
        return play_bracket(self._schedule, self._results).stages if is_knockout else None

    def note_paired(self, pairing: Pairing) -> None:
        if self._unpaired is not None and self._unpaired.pop(pairing.key, None) is None:
            self._unpaired = None  # another node has drawn further

    def note_withdrawal(self) -> None:
        if self._swiss:  # a round that has not begun is drawn without them
            self._unpaired = None

    def note_result(self, result: PairResult) -> None:
        is_needed = self._schedule.format != "round-robin"
        self._results[result.key] = result if is_needed else replace(result, games=())

    def _draw(self, withdrawn: Mapping[str, int]) -> list[Pairing]:
        if self._swiss is None:
            return due_pairings(self._schedule, self._results.values())
        pairings, round = self._swiss.open_pairings(self._results, withdrawn), self._swiss.round
        self._results = {k: r for k, r in self._results.items() if int(k.split(".")[0]) >= round}
        return pairings
