import json
import re
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from tests.client.contests.contestants import (
    PYTHON,
    READY,
    contest,
    play,
    running,
    wait_until,
    written_pids,
)
from voronoi_client.bots import InvalidBot, load_bot
from voronoi_client.bots.external import BotFault
from voronoi_client.bots.external.lines import move_request, read_move
from voronoi_client.contests.offline.sparring import SPARRING
from voronoi_protocol import Game, Rules

ROOT = Path(__file__).parents[4]
GAME = Game(Rules("line", 2))
THIRD = 'echo \'{"move": ["1/3"]}\'; read line\n'


def test_the_documented_request_is_the_real_one():
    text = (ROOT / "docs/reference/exec-bots.md").read_text(encoding="utf-8")
    requests = re.findall(r'```json\n(\{"type": "move".*?)```', text, re.DOTALL)
    line = Game(Rules("line", 4, "free"), [["1/2"], ["1/3"]])
    square = Game(Rules("square", 8, grid=1000, spacing="0.066"), [["1/4,1/2"]])
    for game, documented in zip((line, square), requests, strict=True):
        game.time_left = 5.0
        assert json.loads(move_request(game)) == json.loads(documented)
        assert Rules.from_dict(json.loads(documented)["rules"]) == game.rules


@pytest.mark.parametrize(
    "move", [["1/4,1/2"], [[0.25, 0.5]], [["1/4", 0.5000001]], [0.25, 0.5], [{"x": 0.25, "y": 0.5}]]
)
def test_a_reply_on_the_square_is_text_or_a_pair(move):
    line = json.dumps({"move": move}).encode()
    assert read_move(line, Game(Rules("square", 2))) == [(Fraction(1, 4), Fraction(1, 2))]


def test_a_wrong_reply_on_the_square_is_shown_a_point():
    with pytest.raises(BotFault, match=re.escape('like {"move": ["1/4,1/2"]}')):
        read_move(b"250 500", Game(Rules("square", 2)))


@pytest.mark.parametrize("spacing", ["1/15", "1/20", 0])
def test_squared_steps_is_the_referees_own_test(spacing):
    game = Game(Rules("square", 2, grid=100, spacing=spacing), ["0,0"])
    least = json.loads(move_request(game))["spacing"]["squared_steps"]
    for x, y in product(range(9), repeat=2):
        assert game.is_legal([x / 100, y / 100]) == (x * x + y * y >= least)


def test_a_touching_point_carries_its_side():
    game = Game(Rules("line", 2, touching=True), ["1/4", "1/4-"])
    assert json.loads(move_request(game))["black"] == [{"exact": "1/4-", "float": 0.25, "side": -1}]


def test_replies_may_have_a_mark_blank_lines_crlf_and_more_fields(write):
    write("my bot", READY + 'printf \'\\n\\357\\273\\277{"move": [0.25], "pv": 1}\\r\\n\'; read x')
    with closing(load_bot("exec:./my bot")) as bot:
        assert bot(GAME) == [Fraction(1, 4)]


def test_a_request_larger_than_a_pipe_arrives_whole(write):
    game = Game(Rules("line", 60))
    while game.ply < 100:
        game.play([Fraction(1, 10 ** (17 * game.ply + 17))])
    assert len(move_request(game)) > 1 << 17
    write(
        "b.py",
        "import json\ninput(); print('{\"ready\": true}')\n"
        "print(json.dumps({'move': [f\"1/{len(json.loads(input())['moves'])}\"]}))\n",
    )
    with closing(load_bot(f"{PYTHON} b.py")) as bot:
        assert bot(game) == [Fraction(1, 100)]


def test_calls_from_several_threads_think_at_the_same_time(write):
    meet = "echo $$ >> pids; until [ $(wc -l < pids) -ge 3 ]; do sleep 0.02; done\n"
    with closing(load_bot(f"exec:{write('b', READY + meet + THIRD)}")) as bot:
        with ThreadPoolExecutor(3) as threads:
            assert list(threads.map(bot, [GAME] * 3)) == [[Fraction(1, 3)]] * 3
        assert running(written_pids("pids")) == 3  # they outlive the threads that started them
    assert not running(written_pids("pids"))


def test_no_move_waits_for_a_process_to_load_while_another_comes_free(write):
    only_first_loads = "#!/bin/sh\necho $$ >> pids; mkdir first || sleep 600\n"
    until_another_starts = "until [ $(wc -l < pids) -ge 2 ]; do sleep 0.02; done\n"
    write("b", only_first_loads + READY + until_another_starts + THIRD * 2)
    with closing(load_bot("exec:./b")) as bot, ThreadPoolExecutor(2) as threads:
        assert list(threads.map(bot, [GAME] * 2)) == [[Fraction(1, 3)]] * 2
    assert not running(written_pids("pids"))


def test_processes_are_loaded_ahead_for_the_games_to_come(write):
    write("b", "#!/bin/sh\necho $$ >> pids\n" + READY)
    with closing(load_bot("exec:./b")) as bot:
        bot.prepare(3)
        assert running(Path("pids").read_text().split()) == 3


def test_a_process_that_runs_out_of_time_is_replaced(write):
    write("b", f"{READY}[ -e awake ] || sleep 600\n{THIRD}")
    hurried = GAME.copy()
    hurried.time_left = 0.05
    with closing(load_bot("exec:./b")) as bot:
        with pytest.raises(BotFault, match=r"no move within 0\.05 s"):
            bot(hurried)
        write("awake", "")
        assert bot(GAME) == [Fraction(1, 3)]


def test_closing_ends_a_call_that_is_waiting(write):
    bot = load_bot(f"exec:{write('b', READY + 'echo $$ > pids; sleep 600')}")
    with ThreadPoolExecutor(1) as threads:
        call = threads.submit(bot, GAME)
        pids = written_pids("pids")
        bot.close()
        assert call.exception().code == "crash"
    assert not running(pids)


def test_a_program_and_its_children_die_with_their_owner(write, start):
    write("b", "#!/bin/sh\nsleep 600 &\necho $$ $! > pids; wait\n")
    owner = start("-c", "from voronoi_client.bots import load_bot; load_bot('exec:./b')")
    pids = written_pids("pids")
    assert running(pids) == 2
    owner.kill()
    wait_until(lambda: not running(pids))


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("exec:", "Put a command after exec:"),
        ("exec:sh 'open", "cut short"),
        ("exec:./gone", "There is no program './gone'"),
        ("exec:sh gone.sh", "Cannot read 'gone.sh'"),
        ("exec:./wide.sh", "is not executable"),
        ("exec:sh wide.sh", "saved as UTF-16"),
        ("exec:sh -c 'exit 2'", "did not start. The bot exited with status 2"),
    ],
)
def test_a_command_that_cannot_work_is_refused(write, spec, words):
    write("wide.sh", "exit".encode("utf-16"))
    with pytest.raises(InvalidBot, match=re.escape(words)):
        load_bot(spec)


@pytest.mark.needs("node")
def test_the_javascript_example_plays_every_kind_of_rules(pool):
    script = str(ROOT / "examples/widest_gap.mjs")
    kinds = SPARRING["circle"].kinds + SPARRING["line"].kinds
    with closing(load_bot(f"exec:node {shlex.quote(script)}")) as bot:
        for rules, color in product(kinds, ["white", "black"]):
            game, other = Game(rules), load_bot("greedy", seed=1)
            while game.turn:
                game.play((bot if game.turn == color else other)(game))
    assert [game.faults for game in play(contest(script, "random"), pool).games] == [[], []]


@pytest.mark.needs("cc")
def test_the_c_example_passes_the_check(voronoi):
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-o", "darts"]
    subprocess.run(["cc", *flags, ROOT / "examples/darts.c"], check=True)
    out, _ = voronoi("check", "exec:./darts", "--move-time=60")
    assert out.endswith("104 games under 24 kinds of rules.\nThere is nothing to mend.\n")
