"""Who plays whom next, as a function of the schedule and the stored results alone.

Invariant: a key always names the same two entrants. A withdrawal therefore never redraws a round
that may be under way. It turns the entrant's open pairings into walkovers, and it is the stored
walkover that leaves the entrant out of later Swiss and knockout rounds.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from .knockout import play_bracket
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
    """The pairings that can be played now and have no result. Empty once the contest is finished.

    Each one, a bye or walkover too, stays due until a result is stored under its key. With
    `one_at_a_time`, a pairing waits until both entrants have finished their earlier ones.
    `last_rounds` gives the round that was under way as each entrant withdrew, if that was
    stored. Swiss rounds after it are drawn without them, with no walkover first.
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
    """The table. In a knockout, whoever went further ranks higher whatever the points."""
    stored = by_key(results)
    stages = play_bracket(schedule, stored).stages if schedule.format == "knockout" else None
    return standings(schedule.entrants, stored.values(), stages)


def _open_pairings(
    schedule: Schedule, stored: Mapping[str, PairResult], last_rounds: Mapping[str, int]
) -> list[Pairing]:
    if schedule.format == "knockout":
        return play_bracket(schedule, stored).waiting
    if schedule.format == "swiss":
        return SwissRounds(schedule).open_pairings(stored, last_rounds)
    every = _gauntlet(schedule) if schedule.format == "gauntlet" else _round_robin(schedule)
    return [pairing for pairing in every if pairing.key not in stored]


def _gauntlet(schedule: Schedule) -> Iterator[Pairing]:
    runner, *others = schedule.entrants
    for leg in range(1, schedule.pairs + 1):
        for table, other in enumerate(others, 1):
            yield Pairing(1, table, leg, runner, other, scoring=schedule.scoring)


def _round_robin(schedule: Schedule) -> Iterator[Pairing]:
    """The circle method. In an odd field each sits out one round, which is worth nothing."""
    seats: list[str | None] = [*schedule.seeding()]
    if len(seats) % 2:
        seats.insert(0, None)
    for round in range(1, len(seats)):
        for table in range(1, len(seats) // 2 + 1):
            first, second = seats[table - 1], seats[-table]
            if first is not None and second is not None:
                yield from schedule.meeting(round, table, first, second)
        seats.insert(1, seats.pop())
