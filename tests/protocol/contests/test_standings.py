import json
from fractions import Fraction

from tests.protocol.contests.outcomes import pair
from voronoi_protocol.contests import GameResult, Pairing, PairResult, Tally, crosstable, standings

HAIR = Fraction(1, 10**5000)


def ranks(entrants, results):
    return [(row.rank, row.name) for row in standings(entrants, results)]


def test_points_come_before_territory():
    results = [pair(1, "a", "b", "0.51", "0.51"), pair(2, "c", "d", "0.99", "0.49")]
    assert ranks("abcd", results) == [(1, "a"), (2, "c"), (3, "d"), (4, "b")]


def test_territory_is_compared_exactly():
    results = [pair(1, "a", "b", "1/4", Fraction(3, 4) - HAIR)]
    assert ranks("ab", results) == [(1, "b"), (2, "a")]


def test_equal_entries_share_a_rank():
    results = [pair(1, "a", "c", "2/3", "2/3"), pair(2, "b", "d", "2/3", "2/3")]
    assert ranks("abcde", results) == [(1, "a"), (1, "b"), (3, "c"), (3, "d"), (5, "e")]


def test_a_result_stored_twice_counts_once():
    result = pair(1, "a", "b", "1/2", "2/3")
    assert standings("ab", [result, result]) == standings("ab", [result])
    assert crosstable([result, result]) == {
        ("a", "b"): Tally(wins=1, ties=1, territory=Fraction(7, 6)),
        ("b", "a"): Tally(losses=1, ties=1, territory=Fraction(5, 6)),
    }


def test_an_unfinished_game_gives_its_winner_everything_and_an_aborted_one_nothing():
    result = PairResult("k", "a", "b", (GameResult("a", "b", "white"), GameResult("b", "a", None)))
    assert result.tally("a").merit == (1, 1)
    assert result.tally("b") == Tally(losses=2, forfeits=2)
    assert not result.is_contested


def test_a_bye_is_a_pair_won_with_an_even_share():
    assert Pairing(1, 1, 1, "a", None).walkover().tally("a").merit == (2, 1)
    assert Pairing(1, 1, 1, "a", None, ("a",)).walkover().tally("a") == Tally()


def test_results_survive_json():
    for result in (
        pair(1, "a", "b", HAIR, "1/2"),
        Pairing(1, 1, 1, "a", None).walkover(),
        Pairing(1, 1, 1, "a", "b", ("b",)).walkover(),
    ):
        assert PairResult.from_dict(json.loads(json.dumps(result.to_dict()))) == result
