"""A knockout bracket. Top seeds get the byes, which are worth no points, and meet last."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from .results import PairResult, Tally
from .schedule import Pairing, Schedule

EXTRA_PAIRS = 2
"""The most tie-break pairs in a match tied on points and territory. Then the higher seed wins."""


class Bracket(NamedTuple):
    """The state of a knockout.

    Attributes:
        waiting: The current round's pairings that have no result yet.
        stages: The round that each entrant has reached. The winner's is one past the final.
    """

    waiting: list[Pairing]
    stages: dict[str, int]


def advance_bracket(schedule: Schedule, stored: Mapping[str, PairResult]) -> Bracket:
    """Advance a knockout's entrants as far as the stored results allow, and return its state."""
    seeding = schedule.seeding()
    seeds = [0]
    while len(seeds) < len(seeding):
        seeds = [seed for top in seeds for seed in (top, 2 * len(seeds) - 1 - top)]
    slots = [seeding[seed] if seed < len(seeding) else None for seed in seeds]
    places = {name: place for place, name in enumerate(seeding)}
    stages = dict.fromkeys(seeding, 1)
    for round in range(1, schedule.round_count + 1):
        waiting: list[Pairing] = []
        winners: list[str | None] = []
        for table, match in enumerate(zip(slots[::2], slots[1::2], strict=True), 1):
            names = sorted((name for name in match if name is not None), key=places.__getitem__)
            if len(names) == 2:
                names, unplayed = _match_outcome(schedule.meeting(round, table, *names), stored)
                waiting += unplayed
            winners.append(names[0] if names else None)
        stages |= {name: round + 1 for name in winners if name is not None}
        if waiting:
            return Bracket(waiting, stages)
        slots = winners
    return Bracket([], stages)


def _match_outcome(
    legs: list[Pairing], stored: Mapping[str, PairResult]
) -> tuple[list[str], list[Pairing]]:
    """Decide a knockout match from stored results: return ([winner], []) or ([], pairs to play).

    A tied match gets a few extra pairs of games. Both lists are empty if both entrants withdrew.
    """
    match, most = legs[0], len(legs) + EXTRA_PAIRS
    while not (unplayed := [leg for leg in legs if leg.key not in stored]):
        results = [stored[leg.key] for leg in legs]
        merits = {
            name: sum((result.tally(name) for result in results), Tally()).merit
            for name in match.entrants
            if not any(name in result.absent for result in results)
        }
        if len(merits) < 2 or len(set(merits.values())) == 2 or len(legs) == most:
            return sorted(merits, key=merits.__getitem__, reverse=True)[:1], []
        legs = [*legs, replace(match, leg=len(legs) + 1)]
    return [], unplayed
