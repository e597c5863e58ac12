import re

import pytest

from tests.client.contests.contestants import contest, play
from voronoi_client.contests.report import report_page
from voronoi_client.contests.report.findings import findings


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


def test_copies_are_called_exactly_level(pool):
    text = found(pool, "a=greedy", "b=greedy", "random", format="round-robin", same=True, pairs=2)
    assert text.startswith("a and b are exactly level")


@pytest.mark.parametrize("format", ["swiss", "knockout", "gauntlet"])
def test_one_pair_settles_nothing_in_any_format(pool, format):
    text = found(pool, "greedy", "random", format=format)
    assert "is not clear" in text
    assert ("--resume" in text) == (format == "gauntlet")
