from collections import Counter
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from random import Random

import pytest

from tests.client.contests.contestants import contest, games_of, play
from voronoi_client.bots.external import BotFault
from voronoi_client.contests.offline import Limits, jobs
from voronoi_client.contests.offline.pool import Pool
from voronoi_client.contests.report import report_page


class Ahead:
    """A pool that has taken `size` jobs by the time it gives the first one's result."""

    def __init__(self, size):
        self.size = size

    def run(self, jobs):
        jobs = iter(jobs)
        while batch := list(islice(jobs, self.size)):
            yield from [job() for job in batch]


@pytest.fixture
def waits(monkeypatch, write):
    """Scripts bots by their names, and counts the times that each was waited for in vain."""
    waits = Counter()

    class Scripted:
        def __init__(self, entrant, *_):
            self.name, self.seconds = entrant.name, []

        def start(self, seed):
            self.rng = Random(seed)
            if self.name == "dead":
                self.stall()

        def move(self, game):
            self.seconds.append(0.0)
            if self.name == "crash":
                raise BotFault("crash", "It raised.")
            if self.name == "hangs" or (self.name == "slow" and self.rng.random() < 0.6):
                self.stall()
            game.play([self.rng.random()])

        def stall(self):
            waits[self.name] += 1
            raise BotFault("timeout", "Too late.")

        def explain(self, fault):
            return jobs.Fault(self.name, fault.code, str(fault), [])

        def close(self):
            pass

    monkeypatch.setattr(jobs, "RunningBot", Scripted)
    for name in "a", "b", "c", "dead", "hangs", "crash", "slow":
        write(f"{name}.py", "def move(game): ...")
    return waits


def field(names, **more):
    bots = (f"{name}.py" for name in names.split())
    return contest(*bots, **{"format": "round-robin", "same": True, "skip_stalled": True} | more)


@pytest.mark.parametrize("seed", range(3))
def test_skipping_saves_the_waits_and_changes_no_result(waits, seed):
    settings = field("a b c dead hangs crash", pairs=2, seed=seed)
    patient = play(replace(settings, skip_stalled=False), Ahead(1))
    assert waits["dead"] == 20
    waits.clear()
    assert play(settings, Ahead(99)).results == patient.results
    assert waits["dead"] == 6 <= waits["hangs"] <= 7


@pytest.mark.parametrize("seed", range(4))
def test_neither_workers_nor_an_interruption_change_what_is_skipped(waits, seed):
    settings = field("a dead hangs crash slow", pairs=1 + seed, seed=seed)
    whole = games_of(play(settings, Ahead(1), "out"))
    assert "skipped" in str(whole)
    lines = Path("out/games.jsonl").read_text().splitlines(keepends=True)
    for kept in range(0, len(lines), 7):
        Path("out/games.jsonl").write_text("".join(lines[:kept]))
        assert games_of(play(settings, Ahead(2 + kept), "out")) == whole


def test_a_bot_that_has_finished_a_game_is_always_waited_for(waits):
    summary = play(field("a b slow", pairs=40), Ahead(8))
    assert {fault.code for game in summary.games for fault in game.faults} == {"timeout"}
    assert waits["slow"] > 100


def test_a_long_first_meeting_does_not_forfeit_the_next_untried(waits):
    play(field("a b c hangs", pairs=20), Ahead(8))
    assert waits["hangs"] == 6 + 2


def test_a_real_bot_that_never_answers_is_given_up(write):
    bot = write("b.py", "import time\ndef move(game): time.sleep(600)")
    with closing(Pool(2)) as pool:
        summary = play(
            contest(bot, "random", pairs=9, limits=Limits(0.1, 60), skip_stalled=True), pool
        )
    codes = Counter(f.code for game in summary.games for f in game.faults if f.player == "b")
    assert codes == {"timeout": 6, "skipped": 12}
    assert "6 games in a row: b (12 games)." in report_page(summary, summary.rows())


@pytest.mark.parametrize("seed", range(3))
def test_admitting_beside_skipped_bots_gives_the_table_of_a_fresh_run(waits, seed):
    play(field("a b dead hangs", pairs=3, seed=seed), Ahead(4), "out")
    settings = field("a b c crash dead hangs", pairs=3, seed=seed)
    waits.clear()
    admitted = play(settings, Ahead(4), "out", admit=True)
    assert not waits
    assert admitted.results == play(settings, Ahead(4)).results
