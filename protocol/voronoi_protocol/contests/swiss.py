"""Swiss rounds: neighbours in the table meet, and nobody meets twice while that can be avoided."""

from collections.abc import Mapping

from .matching import match_neighbours
from .results import PairResult, Tally
from .schedule import Pairing, Schedule


def swiss_pairings(
    schedule: Schedule, stored: Mapping[str, PairResult], last_rounds: Mapping[str, int]
) -> list[Pairing]:
    """What is still open in the first unfinished round."""
    tallies = dict.fromkeys(schedule.seeding(), Tally())  # of those still in
    met: set[frozenset[str]] = set()
    for round in range(1, schedule.round_count + 1):
        tallies = {name: t for name, t in tallies.items() if last_rounds.get(name, round) >= round}
        if len(tallies) < 2:
            break
        pairings = [
            pairing
            for table, (first, second) in enumerate(_draw(tallies, met, round), 1)
            for pairing in schedule.meeting(round, table, first, second)
        ]
        if waiting := [pairing for pairing in pairings if pairing.key not in stored]:
            return waiting
        results = [stored[pairing.key] for pairing in pairings]
        for result in results:
            met.add(frozenset(result.entrants))
            for name in result.entrants:
                tallies[name] += result.tally(name)
        for name in {name for result in results for name in result.absent}:
            del tallies[name]
    return []


def _draw(
    tallies: Mapping[str, Tally], met: set[frozenset[str]], round: int
) -> list[tuple[str, str | None]]:
    order = sorted(tallies, key=lambda name: tallies[name].merit, reverse=True)
    byes: list[tuple[str, str | None]] = []
    if len(order) % 2:
        resting = min(reversed(order), key=lambda name: tallies[name].byes)
        order.remove(resting)
        byes.append((resting, None))
    if round == 1:  # the top half meets the bottom half, which keeps the top seeds apart
        half = len(order) // 2
        return [*zip(order[:half], order[half:], strict=True), *byes]
    places = match_neighbours(len(order), lambda a, b: frozenset((order[a], order[b])) not in met)
    return [*((order[a], order[b]) for a, b in places), *byes]
