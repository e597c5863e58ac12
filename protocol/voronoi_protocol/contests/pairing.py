"""Deciding who plays whom next, from the schedule and the stored results alone.

Invariant: a pairing's key always names the same two entrants. A withdrawal therefore never redraws
a round that may be under way. It turns the entrant's open pairings into walkovers, and the stored
walkover then leaves the entrant out of later Swiss and knockout rounds.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from .knockout import advance_bracket
from .results import PairResult
from .schedule import Pairing, Schedule
from .standings import Standing, by_key, standings
from .swiss import SwissRounds


def due_pairings(
    schedule: Schedule,
    results: Iterable[PairResult],
    withdrawn: Collection[str] = (),
    *,
    one_at_a_time: bool = False,
    last_rounds: Mapping[str, int] | None = None,
) -> list[Pairing]:
    """Return the pairings that can be played now. The list is empty once the contest is over.

    A pairing, even a bye or a walkover, stays due until `results` has a result with its key.
    Entrants who have `withdrawn` are marked as absent in their pairings. With `one_at_a_time`, a
    pairing waits until both of its entrants have finished their earlier ones.

    `last_rounds` may give the round that was under way when each entrant withdrew. Later Swiss
    rounds are then drawn without that entrant, with no walkover first.
    """
    due, busy = [], set[str]()
    for pairing in _open_pairings(schedule, by_key(results), last_rounds or {}):
        absent = tuple(name for name in pairing.entrants if name in withdrawn)
        if absent:
            due.append(replace(pairing, absent=absent))
            continue
        if not one_at_a_time or busy.isdisjoint(pairing.entrants):
            due.append(pairing)
        busy.update(pairing.entrants)
    return due


def contest_standings(schedule: Schedule, results: Iterable[PairResult]) -> list[Standing]:
    """Return a contest's standings, best first, by points and then by territory.

    In a knockout, an entrant who went further ranks higher, whatever the points.
    """
    stored = by_key(results)
    stages = advance_bracket(schedule, stored).stages if schedule.format == "knockout" else None
    return standings(schedule.entrants, stored.values(), stages)


def _open_pairings(
    schedule: Schedule, stored: Mapping[str, PairResult], last_rounds: Mapping[str, int]
) -> list[Pairing]:
    """Return the pairings that have been drawn and have no result, in any format."""
    if schedule.format == "knockout":
        return advance_bracket(schedule, stored).waiting
    if schedule.format == "swiss":
        return SwissRounds(schedule).open_pairings(stored, last_rounds)
    draw = _gauntlet_pairings if schedule.format == "gauntlet" else _round_robin_pairings
    return [pairing for pairing in draw(schedule) if pairing.key not in stored]


def _gauntlet_pairings(schedule: Schedule) -> Iterator[Pairing]:
    """Yield every pairing of a gauntlet, in which the first entrant meets each of the others."""
    challenger, *others = schedule.entrants
    for leg in range(1, schedule.pairs + 1):
        for table, other in enumerate(others, 1):
            yield Pairing(1, table, leg, challenger, other, scoring=schedule.scoring)


def _round_robin_pairings(schedule: Schedule) -> Iterator[Pairing]:
    """Yield every pairing of a round robin, round by round, by the circle method.

    With an odd number of entrants, each sits out one round, and gets no points for it.
    """
    seats: list[str | None] = [*schedule.seeding()]
    if len(seats) % 2:
        seats.insert(0, None)
    for round in range(1, len(seats)):
        for table in range(1, len(seats) // 2 + 1):
            first, second = seats[table - 1], seats[-table]
            if first is not None and second is not None:
                yield from schedule.meeting(round, table, first, second)
        seats.insert(1, seats.pop())
