import re
from fractions import Fraction

import pytest

from tests.client.contests.contestants import contest, play
from voronoi_client.contests.offline import Summary
from voronoi_client.contests.report import report_page
from voronoi_client.contests.report.findings import findings
from voronoi_protocol.contests import GameResult, PairResult


def found(pool, *bots, **more):
    summary = play(contest(*bots, **more), pool)
    lines = findings(summary, summary.rows())
    page = report_page(summary, summary.rows())
    assert all(f"<p>{line}</p>" in page for line in lines)
    return " ".join(lines)


def test_a_lead_that_is_not_clear_is_settled_by_the_pairs_advised(pool):
    bots, terms = ("greedy", "a=random", "b=random"), {"format": "round-robin", "same": True}
    text = found(pool, *bots, pairs=2, **terms)
    more, total = re.search(r"not clear.* about (\d+) more .*--resume --pairs (\d+)", text).groups()
    assert int(total) == int(more) + 2
    assert "over a is clear" in found(pool, *bots, pairs=int(total), **terms)


def test_a_contest_that_was_not_kept_is_not_advised_to_resume(pool):
    bots, terms = ("greedy", "a=random", "b=random"), {"format": "round-robin", "same": True}
    summary = play(contest(*bots, pairs=2, **terms), pool)
    summary.is_kept = False
    assert "(a new contest with --pairs" in " ".join(findings(summary, summary.rows()))


def test_copies_are_called_exactly_level(pool):
    text = found(pool, "a=greedy", "b=greedy", "random", format="round-robin", same=True, pairs=2)
    assert text.startswith("a and b are exactly level")


def test_a_level_swiss_is_not_called_settled(pool):
    text = found(pool, "a=greedy", "b=greedy", format="swiss", random_plies=0)
    assert "more rounds could part them" in text


@pytest.mark.parametrize("format", ["swiss", "knockout", "gauntlet"])
def test_one_pair_settles_nothing_in_any_format(pool, format):
    text = found(pool, "greedy", "random", format=format)
    assert "is not clear" in text
    assert ("--resume" in text) == (format == "gauntlet")


def test_a_lead_on_territory_alone_gives_no_number():
    summary = Summary(contest("a=greedy", "b=greedy", format="round-robin"))
    games = [
        GameResult(white, black, "black", (Fraction(share, 10), 1 - Fraction(share, 10)))
        for white, black, share in [("a", "b", 4), ("b", "a", 3)]
    ]
    summary.add(PairResult("1.1.1", "a", "b", tuple(games)))
    [line] = findings(summary, summary.rows())
    assert line.startswith("The lead of a over b is not clear: like for like it took no more")


def test_a_tiny_lead_over_many_pairs_is_beyond_any_practical_number():
    summary = Summary(contest("a=greedy", "b=greedy", format="round-robin", pairs=201))
    summary.finished = True
    for leg in range(1, 202):
        winner, loser = "ab" if leg % 2 else "ba"
        games = GameResult(winner, loser, "white"), GameResult(loser, winner, "black")
        summary.add(PairResult(f"1.1.{leg}", winner, loser, games))
    assert "No practical number" in findings(summary, summary.rows())[0]
