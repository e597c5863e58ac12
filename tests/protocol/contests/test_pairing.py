import subprocess
import sys
from collections import Counter
from itertools import combinations
from random import Random

import pytest

from tests.protocol.contests.outcomes import played
from voronoi_protocol.contests import (
    FORMATS,
    InvalidContest,
    Schedule,
    contest_standings,
    due_pairings,
)
from voronoi_protocol.contests.matching import match_neighbours


def field(size):
    return [f"p{number:02}" for number in range(size)]


def lower_number_wins(pairing):
    share = "2/3" if pairing.first < pairing.second else "1/3"
    return played(pairing, share, share)


def run(schedule, play=lower_number_wins, withdrawn=()):
    results = []
    while due := due_pairings(schedule, results, withdrawn):
        results += [pairing.walkover() or play(pairing) for pairing in due]
    return results


def meetings(results):
    return Counter(tuple(sorted(result.entrants)) for result in results if result.second)


@pytest.mark.parametrize("size", [2, 3, 6, 7])
def test_in_a_round_robin_everyone_meets_everyone(size):
    results = run(Schedule("round-robin", field(size), pairs=2))
    assert meetings(results) == dict.fromkeys(combinations(field(size), 2), 2)


def test_in_a_gauntlet_the_first_meets_the_rest():
    assert meetings(run(Schedule("gauntlet", "cab", pairs=3))) == {("a", "c"): 3, ("b", "c"): 3}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("size", [2, 3, 5, 8, 13, 30])
def test_the_strongest_wins_in_the_announced_number_of_pairs(format, size):
    schedule = Schedule(format, field(size), seed=size, pairs=2)
    results = run(schedule)
    assert meetings(results).total() == schedule.pair_count
    assert contest_standings(schedule, results)[0].name == "p00"


@pytest.mark.parametrize("size", [4, 9, 16, 31])
def test_swiss_has_no_rematch_and_no_second_bye(size):
    results = run(Schedule("swiss", field(size), rounds=size // 2))
    assert set(meetings(results).values()) == {1}
    byes = [result.first for result in results if result.second is None]
    assert len(byes) == len(set(byes)) == size % 2 * (size // 2)


def test_swiss_winners_meet_winners():
    schedule = Schedule("swiss", field(8), ranked=True)
    results = [lower_number_wins(pairing) for pairing in due_pairings(schedule, [])]
    assert [pairing.entrants for pairing in due_pairings(schedule, results)][:2] == [
        ("p00", "p01"),
        ("p02", "p03"),
    ]


def test_swiss_goes_on_with_rematches_once_all_have_met():
    assert set(meetings(run(Schedule("swiss", "ab", rounds=3))).values()) == {3}


def most_pairs(places, edges):
    if not places:
        return 0
    a, *rest = places
    return max(((a, b) in edges) + most_pairs([c for c in rest if c != b], edges) for b in rest)


def test_the_matching_has_as_few_forbidden_meetings_as_a_full_search():
    rng = Random(1)
    for _ in range(300):
        edges = {edge for edge in combinations(range(8), 2) if rng.random() < 0.3}
        found = match_neighbours(8, lambda a, b, edges=edges: (min(a, b), max(a, b)) in edges)
        assert sorted(place for both in found for place in both) == list(range(8))
        assert len(edges.intersection(found)) == most_pairs(list(range(8)), edges)


def test_top_seeds_get_the_byes_and_meet_last():
    schedule = Schedule("knockout", field(6), ranked=True)
    results = run(schedule)
    assert [result.entrants for result in results[:2]] == [("p03", "p04"), ("p02", "p05")]
    assert results[-1].entrants == ("p00", "p01")
    assert [row.name for row in contest_standings(schedule, results)][:2] == ["p00", "p01"]


def test_a_level_match_gets_two_more_pairs_and_then_goes_to_the_higher_seed():
    schedule = Schedule("knockout", "ba", ranked=True)
    results = run(schedule, lambda pairing: played(pairing, "1/3", "2/3"))
    assert [result.key for result in results] == ["1.1.1", "1.1.2", "1.1.3"]
    assert [(row.rank, row.name) for row in contest_standings(schedule, results)] == [
        (1, "b"),
        (2, "a"),
    ]


@pytest.mark.parametrize("format", ["swiss", "knockout"])
def test_who_has_withdrawn_gives_one_walkover_and_is_then_left_out(format):
    results = run(Schedule(format, field(8)), withdrawn={"p00"})
    [walkover] = [result for result in results if "p00" in result.entrants]
    assert sorted(walkover.tally(name).points for name in walkover.entrants) == [0, 2]
    assert walkover.tally("p00").points == 0


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("one_at_a_time", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_a_due_pairing_stays_as_it_is_whatever_happens_around_it(format, one_at_a_time, seed):
    rng = Random(seed)
    schedule = Schedule(format, field(rng.randint(2, 9)), seed, pairs=rng.randint(1, 2))
    results, withdrawn, promised = [], set(), set()
    while due := due_pairings(schedule, results, withdrawn, one_at_a_time=one_at_a_time):
        assert promised <= {(pairing.key, pairing.entrants) for pairing in due}
        playing = [name for each in due if not each.absent for name in each.entrants]
        assert not one_at_a_time or len(playing) == len(set(playing))
        pairing = due.pop(rng.randrange(len(due)))
        promised = {(each.key, each.entrants) for each in due}
        shares = rng.choices(["1/3", "1/2", "2/3"], k=2)
        results.append(pairing.walkover() or played(pairing, *shares))
        rng.shuffle(results)
        if rng.random() < 0.15:
            withdrawn.add(rng.choice(schedule.entrants))
    assert not promised
    assert len({result.key for result in results}) == len(results)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("ladder", "ab"), "one of round-robin"),
        (("swiss", "a"), "at least 2 entrants"),
        (("swiss", "aba"), "2 entrants are called 'a'"),
        (("swiss", "ab", 0, 0), "at least 1 pair"),
        (("swiss", "ab", 0, 1, 0), "at least 1 round"),
        (("knockout", "ab", 0, 1, 3), "Only Swiss"),
    ],
)
def test_an_impossible_schedule_is_refused(arguments, words):
    with pytest.raises(InvalidContest, match=words):
        Schedule(*arguments)


def test_importing_the_arithmetic_loads_no_runner():
    code = "import sys, voronoi_protocol.contests; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "voronoi_protocol.contests.pairing" in loaded
    parts = {part for name in loaded for part in name.split(".")}
    assert not parts & {"offline", "report", "cli", "typer", "rich", "external"}
