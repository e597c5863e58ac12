"""Swiss rounds: neighbours in the table meet, and nobody meets twice while that can be avoided."""

from collections.abc import Mapping

from .matching import match_neighbours
from .results import PairResult, Tally
from .schedule import Pairing, Schedule


class SwissRounds:
    """The draw of a Swiss contest. It sums up each finished round once, and keeps the totals."""

    def __init__(self, schedule: Schedule) -> None:
        self.round = 1
        self._schedule = schedule
        self._tallies = dict.fromkeys(schedule.seeding(), Tally())  # of those not withdrawn
        self._met: dict[str, set[str]] = {name: set() for name in self._tallies}

    def open_pairings(
        self, stored: Mapping[str, PairResult], last_rounds: Mapping[str, int]
    ) -> list[Pairing]:
        """Return the pairings with no result in the first unfinished round, and advance `round`.

        `last_rounds` has the last round in which each withdrawn entrant is still paired.
        """
        while (round := self.round) <= self._schedule.round_count:
            tallies = {n: t for n, t in self._tallies.items() if last_rounds.get(n, round) >= round}
            if len(tallies) < 2:
                break
            pairings = [
                pairing
                for table, (first, second) in enumerate(_pair_round(tallies, self._met, round), 1)
                for pairing in self._schedule.meeting(round, table, first, second)
            ]
            if waiting := [pairing for pairing in pairings if pairing.key not in stored]:
                return waiting
            results = [stored[pairing.key] for pairing in pairings]
            for result in results:
                for name in result.entrants:
                    self._met[name].update(result.entrants)
                    tallies[name] += result.tally(name)
            for name in {name for result in results for name in result.absent}:
                del tallies[name]
            self._tallies, self.round = tallies, round + 1
        return []


def _pair_round(
    tallies: Mapping[str, Tally], met: Mapping[str, set[str]], round: int
) -> list[tuple[str, str | None]]:
    """Return who meets whom in a Swiss round, avoiding rematches. A bye has None as opponent."""
    order = sorted(tallies, key=lambda name: tallies[name].merit, reverse=True)
    byes: list[tuple[str, str | None]] = []
    if len(order) % 2:
        resting = min(reversed(order), key=lambda name: tallies[name].byes)
        order.remove(resting)
        byes.append((resting, None))
    if round == 1:  # the top half meets the bottom half, which keeps the top seeds apart
        half = len(order) // 2
        return [*zip(order[:half], order[half:], strict=True), *byes]
    places = match_neighbours(len(order), lambda a, b: order[b] not in met[order[a]])
    return [*((order[a], order[b]) for a, b in places), *byes]
