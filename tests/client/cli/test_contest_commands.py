import csv
import signal
from collections import Counter
from pathlib import Path

import pytest

from tests.client.contests.contestants import FAIR, untimed, wait_until
from voronoi_protocol import parse_records

GATED = """
import os, random, time
def move(game):
    while os.path.exists("gate") and os.path.getsize("out/games.jsonl"):
        time.sleep(0.01)
    return [random.random()]
"""


def test_a_duel_prints_records_alone_with_json_and_shows_a_bots_traceback(write, voronoi):
    bot = write("b.py", "def move(game):\n    print('\\x1b[2J')\n    raise KeyError('oops')")
    out, err = voronoi("duel", bot, "greedy", "--pairs=2", "--arena=line", "-n3", "--json")
    records = list(parse_records(out))
    assert len(records) == len(out.splitlines()) == 4
    assert {(record.reason, record.rules.arena) for record in records} == {("forfeit", "line")}
    assert err.count("line 3, in move") == 1
    assert "greedy wins 4–0." in err
    assert "\x1b" not in out + err


def test_a_duel_reports_its_sprt(voronoi):
    out, _ = voronoi("duel", "random", "greedy", "--sprt=0,100", "--seed=1")
    assert "H0 accepted, random is nearer +0 Elo than +100" in out


def test_a_class_tournament_goes_on_past_broken_bots_and_equals_a_recount(write, voronoi):
    write("class/a.py", FAIR), write("class/b.py", FAIR), write("class/c.py", "def play(): pass")
    out, err = voronoi("tournament", "class", "greedy", "--out=out", "--seed=1", "-n3")
    points = Counter()
    for record in parse_records(Path("out/games.jsonl").read_bytes()):
        for color, name in ("white", record.white), ("black", record.black):
            points[name] += {color: 1, None: 0.5}.get(record.winner, 0)
    with open("out/standings.csv", encoding="utf-8-sig") as file:
        assert {row["name"]: float(row["points"]) for row in csv.DictReader(file)} == points
    assert (points.total(), points["c"]) == (24, 0)
    assert "greedy wins with" in out
    assert "c forfeits game" in err
    assert "greedy wins with" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_an_interrupted_round_robin_resumes_with_each_pairing_once(write, start, voronoi, ending):
    command = ["tournament", write("b.py", GATED), "greedy", "random", "--json", "--move-time=99"]
    whole, _ = voronoi(*command, "--seed=5")
    write("gate", "")
    first = start("-m", "voronoi_client", *command, "--seed=5", "--out=out", "--concurrency=1")
    wait_until(first.stdout.readline)
    first.send_signal(ending)
    _, err = first.communicate()
    games = Path("out/games.jsonl")
    assert 0 < len(games.read_text().splitlines()) < 12
    assert ending == signal.SIGKILL or (first.returncode == 130 and "--resume" in err)
    Path("gate").unlink()
    resumed, _ = voronoi(*command, "--out=out", "--resume")
    assert untimed(resumed.splitlines()) == untimed(whole.splitlines())
    assert games.read_text() == resumed


@pytest.mark.slow
def test_check_says_what_to_mend(write, voronoi):
    out, _ = voronoi("check", write("b.py", FAIR), "--move-time=60", status=1)
    assert out.startswith("ok    circle, n = 5 ")
    assert "FAIL  line, n = 5, grid 60 " in out
    assert out.count("To mend: When the rules have a grid") == 1
    assert out.count("To mend: Return as many points") == 1


def test_check_gives_up_on_a_bot_that_never_answers(write, voronoi):
    bot = write("b.py", "import time\ndef move(game): time.sleep(600)")
    out, _ = voronoi("check", bot, "--move-time=0.05", status=1)
    assert "keeps running out of time" in out
    assert "To mend: Answer within time_left" in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("duel greedy", "between 2 bots, not 1"),
        ("duel greedy keypiont --out=out", "No bot is called 'keypiont'"),
        ("duel greedy random --sprt=high", "--sprt takes numbers"),
        ("duel greedy random --move-time=nan", "move time is above 0"),
        ("duel greedy random --pairs=999999999", "at most 500,000 pairs"),
        ("duel greedy random --resume", "--resume needs --out"),
        ("duel greedy random --scoring=area", "games or territory, not 'area'"),
        ("check keypoint --arena=square", "keypoint cannot play the square"),
        ("tournament greedy gone.toml", "Cannot read gone.toml"),
        ("tournament .", "There is no bot in ."),
        ("check exec:./gone", "There is no program"),
    ],
)
@pytest.mark.slow
def test_a_mistake_is_one_line_and_leaves_nothing_behind(voronoi, arguments, words):
    out, err = voronoi(*arguments.split(), status=1)
    assert (out, err.count("\n"), list(Path().iterdir())) == ("", 1, [])
    assert words in err
