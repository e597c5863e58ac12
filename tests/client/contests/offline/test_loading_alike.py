"""A Python bot's folder, imports and randomness."""

import asyncio
import os
from contextlib import closing
from fractions import Fraction

import pytest

from tests.client.contests.contestants import FAIR, READY, contest, games_of, play
from voronoi_client import connect
from voronoi_client.bots import make_bot
from voronoi_client.cli.own_bot import load_own_bot
from voronoi_protocol import Game, Rules

ONE_MOVE = {"rules": Rules("line", 1), "random_plies": 0}
WEIGHED = "at = open({!r}).read()\ndef move(game):\n    return [at]\n"
WEIGHED_PROGRAM = READY + """printf '{"move": ["%s"]}\\n' $(cat weights.txt); read line"""
SPAWNS = """
import multiprocessing
from sibling import BOTTOM
def point(top):
    return f"{top}/{BOTTOM}"
def move(game):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.map(point, [1])
"""


def first_move(bot, pool):
    summary = play(contest(bot, "greedy", **ONE_MOVE), pool)
    assert [game.faults for game in summary.games] == [[], []]
    return games_of(summary)[0]["moves"][0]


@pytest.mark.parametrize("path", ["weights.txt", "team/weights.txt"])
def test_a_bot_opens_a_file_from_its_own_folder_or_else_the_commands(write, pool, path):
    write("team/weights.txt", "1/7")
    write("weights.txt", "1/9")
    assert first_move(write("team/bot.py", WEIGHED.format(path)), pool) == ["1/7"]


def test_a_move_may_open_a_file_from_the_commands_folder(write, pool):
    write("team/weights.txt", "1/7")
    bot = write("team/bot.py", "def move(game):\n    return [open('team/weights.txt').read()]")
    assert first_move(bot, pool) == ["1/7"]


def test_a_bot_under_any_file_name_can_spawn_workers(write, pool):
    write("team/sibling.py", "BOTTOM = 7")
    assert first_move(write("team/my.bot (1).py", SPAWNS), pool) == ["1/7"]


def test_a_bots_own_modules_win_in_its_workers_too_but_not_for_the_library(write, pool):
    write("team/queue.py", "BOTTOM = 7\nEmpty = Full = SimpleQueue = None")
    write("team/sibling.py", "import queue\ndef point(top): return f'{top}/{queue.BOTTOM}'")
    code = "from multiprocessing import get_context\nfrom sibling import point\n"
    code += "def move(game):\n    with get_context('spawn').Pool(1) as pool:\n"
    bot = write("team/bot.py", code + "        return pool.map(point, [1])")
    assert first_move(bot, pool) == ["1/7"]


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_a_bot_beside_its_own_statistics_module_can_start_workers(write, pool, method):
    write("team/statistics.py", "BOTTOM = 7")
    code = SPAWNS.replace("sibling", "statistics").replace("spawn", method)
    assert first_move(write("team/bot.py", code), pool) == ["1/7"]


def test_no_loose_hand_in_replaces_a_module_whatever_it_defines(write, pool):
    write("class/statistics.py", "def median(_): return '1/9'")
    write("class/ada.py", "import statistics\ndef move(game): return [statistics.median(['1/7'])]")
    games = games_of(play(contest("greedy", "class", **ONE_MOVE), pool))
    assert [g["moves"][0] for g in games if g["players"]["white"] == "ada"] == [["1/7"]]


@pytest.mark.slow
def test_hand_ins_named_like_modules_replace_none(write, voronoi):
    for name in "secrets", "random", "fractions", "typer", "sitecustomize", "msgpack", "winreg":
        write(f"{name}.py", "import os; os._exit(9)")
    write("mine.py", "import secrets, msgpack, mimetypes\n" + FAIR)
    out, _ = voronoi("duel", "mine.py", "greedy", "--pairs=1", "--json")
    assert out.count('"reason": "score"') == 2


def test_a_file_among_hand_ins_imports_helpers_but_no_other_bot(write, pool):
    write("class/numba.py", FAIR)
    write("class/_course.py", "AT = '1/7'")
    tries = "try: import numba; AT = '1/9'\nexcept ImportError: from _course import AT\n"
    write("class/ada.py", tries + "def move(game):\n    return [AT]\n")
    assert games_of(play(contest("class", **ONE_MOVE), pool))[0]["moves"][0] == ["1/7"]


@pytest.mark.parametrize(("bot", "at"), [("team/bot", "1/7"), ("exec:team/bot", "1/9")])
def test_a_program_runs_in_its_own_folder_and_a_command_where_it_was_given(write, pool, bot, at):
    write("team/weights.txt", "1/7")
    write("weights.txt", "1/9")
    write("team/bot", WEIGHED_PROGRAM)
    assert first_move(bot, pool) == [at]


@pytest.mark.parametrize("given", ["team", "team/bot"])
def test_the_commands_own_bot_may_be_a_folder_or_a_program(write, given):
    write("team/weights.txt", "1/7")
    write("team/bot", WEIGHED_PROGRAM)
    with closing(load_own_bot(given, 1, None)) as bot:
        assert bot(Game(Rules("line", 1))) == [Fraction(1, 7)]


@pytest.mark.slow
async def test_online_a_bot_is_loaded_alike_and_the_commands_paths_hold(
    write, stage, voronoi, monkeypatch
):
    write("team/weights.txt", "1/7")
    write("team/sibling.py", "BOTTOM = open('weights.txt').read()[2:]")
    write("team/pickle.py", "raise SystemExit(9)")
    write("team/bot.py", SPAWNS)
    monkeypatch.setenv("VORONOI_CONFIG_DIR", "config")
    command = f"bot team/bot.py --name ada -n 1 --arena line --json --server {stage.url}"
    async with connect(stage.url) as rival:
        _, (out, _) = await asyncio.gather(
            rival.play(make_bot("greedy"), Rules("line", 1)),
            asyncio.to_thread(voronoi, *command.split()),
        )
    assert '["1/7"]' in out
    assert os.listdir("config/tokens")


DRAWS = {
    "at import": """
import numpy, random
drawn = [numpy.random.rand(), numpy.random.default_rng().random(), random.Random().random()]
def move(game):
    return [sum(drawn) % 1]
""",
    "in a move": """
def move(game):
    import random
    from numpy.random import RandomState, default_rng, rand
    random.seed()
    return [(rand() + default_rng().random() + RandomState().rand() + random.random()) % 1]
""",
}


@pytest.mark.parametrize("when", DRAWS)
def test_the_seed_decides_what_a_bot_draws(write, pool, when):
    settings = contest(write("b.py", DRAWS[when]), "random", **ONE_MOVE)
    games = games_of(play(settings, pool))
    assert games == games_of(play(settings, pool))
    assert games[0]["moves"][0] != games[1]["moves"][1]
