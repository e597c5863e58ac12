"""Pairs that go to whoever has more area over the two games."""

from dataclasses import replace
from fractions import Fraction

import pytest

from tests.protocol.contests.outcomes import played, scored
from voronoi_protocol import Game, Record, Rules
from voronoi_protocol.contests import (
    FORMATS,
    GameResult,
    InvalidContest,
    Pairing,
    PairResult,
    Schedule,
    Sprt,
    contest_standings,
    crosstable,
    due_pairings,
    fit_ratings,
    pair_counts,
    random_opening,
)
from voronoi_protocol.contests.lead import Lead

PAIRING = Pairing(1, 1, 1, "a", "b", scoring="territory")


def points(result):
    return [result.tally(name).points for name in result.entrants]


def test_a_split_pair_goes_whole_to_the_larger_area():
    result = played(PAIRING, "0.49", "0.52")
    assert points(result) == [2, 0]
    assert points(replace(result, scoring="games")) == [1, 1]
    tally = result.tally("a")
    assert (tally.wins, tally.losses, tally.outcomes) == (1, 1, (1, 0, 0))
    assert tally.territory == Fraction("1.01")


@pytest.mark.parametrize(
    "share", [Fraction(1, 3), Fraction(3**2000, 7**1129), Fraction(10**40 + 1, 2 * 10**40)]
)
def test_a_mirrored_pair_ties_exactly(share):
    result = played(PAIRING, share, 1 - share)
    assert points(result) == [1, 1]
    assert result.tally("a").territory == result.tally("b").territory == 1


@pytest.mark.parametrize(("places", "expected"), [(40, [2, 0]), (41, [1, 1])])
def test_area_counts_to_forty_places(places, expected):
    assert points(played(PAIRING, Fraction(1, 2) + Fraction(1, 10**places), "1/2")) == expected


@pytest.mark.parametrize(
    ("games", "expected"),
    [
        ([scored("a", "b", "0.99"), GameResult("b", "a", "white")], [0, 2]),
        ([GameResult("a", "b", "white"), GameResult("b", "a", "white")], [1, 1]),
        ([GameResult("a", "b", None), GameResult("b", "a", None)], [0, 0]),
        ([GameResult("a", "b", None)], [0, 0]),
    ],
)
def test_a_forfeit_gives_up_the_whole_arena(games, expected):
    assert points(PAIRING.result(games)) == expected


def test_walkovers_and_byes_add_up_with_played_pairs():
    walkover = replace(PAIRING, absent=("b",)).walkover()
    bye = replace(PAIRING, second=None).walkover()
    level = played(PAIRING, "0.4", "0.6")
    assert points(walkover) == [2, 0]
    assert (walkover.tally("a") + bye.tally("a") + level.tally("a")).points == 5


def run(schedule):
    """Black wins every game, and the earlier letter loses by less."""
    results = []
    while due := due_pairings(schedule, results):
        for each in due:
            assert each.scoring == "territory"
            edge = Fraction(ord(each.entrants[-1]) - ord(each.first), 100)
            results.append(each.walkover() or played(each, Fraction("0.4") + edge, "0.6"))
    return results


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_scores_by_area(format):
    schedule = Schedule(format, "abcde", scoring="territory")
    top = contest_standings(schedule, run(schedule))[0]
    assert top.name == "a"
    assert top.tally.wins == top.tally.losses == top.tally.pair_wins > 0
    assert top.tally.points == 2 * (top.tally.pair_wins + top.tally.byes)


def test_a_level_knockout_match_plays_on_by_area():
    schedule = Schedule("knockout", "ab", scoring="territory")
    [first] = due_pairings(schedule, [])
    assert due_pairings(schedule, [played(first, "0.4", "0.6")]) == [replace(first, leg=2)]


def test_the_statistics_see_what_the_games_alone_hide():
    results = run(Schedule("gauntlet", "ab", pairs=30, scoring="territory"))
    counts = pair_counts(results, "a")
    assert counts == [0, 0, 0, 0, 30]
    assert Sprt(0, 50).verdict(counts) == "H1"
    assert fit_ratings(results)["a"].low > 0
    assert Lead.of("gauntlet", results, "a", "b").is_clear
    assert crosstable(results)["a", "b"].points == 60


def test_a_stored_result_keeps_its_scoring_and_the_old_form_is_unchanged():
    result = played(PAIRING, "0.49", "0.52")
    assert PairResult.from_dict(result.to_dict()) == result
    assert "scoring" not in replace(result, scoring="games").to_dict()
    with pytest.raises(InvalidContest, match="games or territory, not 'area'"):
        Schedule("swiss", "ab", scoring="area")


def test_the_squares_shares_are_short_enough_to_add_up_under_any_scoring():
    rules = Rules("square", 6)
    game = Game(rules, random_opening(Rules("square", 7), 12, seed=1))
    assert game.score()[0].denominator > 10**40
    assert GameResult.of(Record.of(game)).score[0] == round(game.score()[0], 40)
