import pytest

from tests.client.contests.contestants import contest, games_of, play

FIELD = ("a=greedy", "b=greedy", "c=random", "d=random", "keypoint")


@pytest.mark.parametrize("seed", range(3))
def test_copies_of_a_bot_share_a_rank_in_a_round_robin(pool, seed):
    summary = play(contest(*FIELD, format="round-robin", pairs=2, seed=seed, same=True), pool)
    rows = {row.name: (row.rank, row.tally) for row in summary.rows()}
    assert rows["a"] == rows["b"] != rows["c"] == rows["d"]
    assert len({str(game["moves"][:2]) for game in games_of(summary)}) == 2


def test_copies_share_a_rank_in_a_gauntlet_run_by_a_bot_that_draws_lots(pool):
    summary = play(contest("random", "a=greedy", "b=greedy", pairs=3, same=True), pool)
    rows = {row.name: row.tally for row in summary.rows()}
    assert rows["a"] == rows["b"]
