import asyncio
import json
import signal
import sys
from contextlib import suppress

import pytest

from tests.support.processes import ROOT, VORONOI, ServerProcess, free_port, run
from tests.support.programs import program
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_protocol import Refused, Rules, describe_result, parse_records

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory):
    with ServerProcess(tmp_path_factory.mktemp("cli") / "voronoi.db", house_bots=True) as server:
        yield server


@pytest.fixture
def server(shared_server, monkeypatch):
    monkeypatch.setenv("VORONOI_SERVER", shared_server.url)
    return shared_server


def voronoi(*arguments, **options):
    done = run(*VORONOI, *arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_json_output_is_records_alone_and_verify_accepts_it(server, tmp_path):
    bot = tmp_path / "chatty.py"
    bot.write_text("print('hi')\ndef move(game):\n print('hm')\n return (game.ply + 1) / 97\n")
    rules = "--arena", "line", "-n", 3, "--color", "white"
    out = voronoi("bot", f"{bot}:move", "--challenge", "keypoint", "--games", 3, "--json", *rules)
    assert [record.winner for record in parse_records(out)] == ["black"] * 3
    assert "3 games and 18 moves are correct" in voronoi("verify", "-", input=out)
    first, second, _ = map(json.loads, out.splitlines())
    second["moves"][3] = second["moves"][0]
    spoilt = run(*VORONOI, "verify", "-", input=f"{json.dumps(first)}\n{json.dumps(second)}\n")
    assert (
        spoilt.returncode == 1 and "line 2: Move 4 (Black) is illegal [occupied]" in spoilt.stderr
    )


def test_an_exec_bot_plays_online(server):
    bot = f"exec:{program('node')} examples/widest_gap.mjs"
    out = voronoi("bot", bot, "--challenge", "random", "--games", 4, "--concurrency", 2, "--json")
    assert [record.reason for record in parse_records(out)] == ["score"] * 4


async def test_a_bot_waits_on_the_square_when_told_to_and_if_it_can(server, empty_stage):
    flags = "--wait", "--arena", "square", "--games", 1, "--name", "squarely"
    refused = run(*VORONOI, "bot", "keypoint", *flags)
    assert refused.returncode == 1 and "keypoint cannot play the square" in refused.stderr
    bot = asyncio.create_task(asyncio.to_thread(voronoi, "bot", "random", *flags))
    ada = await empty_stage.client(server=server.url)

    async def challenge():
        with suppress(Refused):  # until it is there
            return await ada.challenge("squarely", Rules("square", 2))

    assert (await (await until(challenge)).play(quick("random"))).reason == "score"
    assert "squarely" in await bot


async def test_a_bot_that_seeks_can_also_be_challenged(server, empty_stage):
    bot = asyncio.create_task(asyncio.to_thread(voronoi, "bot", "greedy", "--name", "seeker"))
    await until(lambda: server.get("/api/lobby")["seeks"])
    await (await empty_stage.client(server=server.url)).play(
        quick("random"), RULES, opponent="seeker"
    )
    assert "seeker" in await bot


@pytest.mark.parametrize(
    ("body", "words", "traceback"),
    [
        ("return 1 / 0", "ZeroDivisionError", True),
        ("return game.play([7])", "IllegalMove", True),
        ("from voronoi_client.analysis import Diagram; Diagram(game)", "not the circle", True),
        ("return [7]", "illegal [outside_arena], so it resigned", False),
    ],
)
def test_only_an_exception_in_the_bot_shows_a_traceback(server, tmp_path, body, words, traceback):
    (tmp_path / "bad.py").write_text(f"def move(game):\n    {body}\n")
    done = run(*VORONOI, "bot", "bad.py:move", "--challenge", "random", cwd=tmp_path)
    assert done.returncode == 1 and words in done.stderr
    assert ('bad.py", line 2' in done.stderr) == ("Traceback" in done.stderr) == traceback
    assert "so it resigned" in done.stderr and "asyncio" not in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["bot", "greedy", "--challenge", "no\x1bbody"], "Nobody is called"),
        (["bot", "greedy", "--name", "keypoint"], "house bot's name"),
        (["bot", "greedy", "--color", "red"], "white, black or random"),
        (["bot", "greedy", "-n", 101], "up to 100"),
        (["bot", "greedy", "--batches", "1,2"], "cannot get ahead"),
        (["bot", "greedy", "--rated"], "Guests play unrated"),
        (["bot", "greedy", "--server", "CLOSED"], "Cannot reach"),
        (["bot", "gredy"], "No bot is called"),
        (["verify", "missing.jsonl"], "No such file"),
        (["event", "create", "Cup"], "--name"),
        (["event", "show", "nope"], "no tournament nope"),
    ],
)
def test_a_mistake_is_one_line(server, arguments, words):
    closed = f"127.0.0.1:{free_port()}"
    done = run(*VORONOI, *(closed if word == "CLOSED" else word for word in arguments))
    assert done.returncode != 0 and done.stdout == ""
    assert words in done.stderr and done.stderr.removesuffix("\n").isprintable()


async def test_an_organiser_holds_a_rated_tournament_from_the_command_line(server):
    house = "--house-bot", "greedy", "--house-bot", "random"
    id = voronoi("event", "create", "[b]Cup", "--name", "org", "-n", 3, "--rated", *house).strip()
    entry = asyncio.to_thread(voronoi, "bot", "keypoint", "--name", "entrant", "--tournament", id)
    entrant = asyncio.create_task(entry)
    await until(lambda: server.get(f"/api/tournaments/{id}")["summary"]["entrants"] == 3)
    voronoi("event", "start", id, "--name", "org")
    table = voronoi("event", "show", id, "--wait")
    assert table.startswith("[b]Cup") and table in await entrant
    assert "6 games" in voronoi("verify", "-", input=voronoi("event", "records", id))
    await until(lambda: server.get("/api/players/entrant")["ratings"][0]["pairs"] == 2)
    assert "entrant (bot), 2 pairs" in voronoi("ratings")


def test_a_token_moves_a_name_to_another_machine(server, tmp_path, monkeypatch):
    voronoi("bot", "random", "--challenge", "random", "--name", "nomad")
    token = voronoi("token", "--name", "nomad")
    monkeypatch.setenv("VORONOI_CONFIG_DIR", str(tmp_path))
    assert run(*VORONOI, "token", "--save", "--name", "nomad", input="x" * 40).returncode == 1
    voronoi("token", "--save", "--name", "nomad", input=token)
    assert "nomad" in voronoi("bot", "random", "--challenge", "random", "--name", "nomad")


async def test_the_lobby_bot_and_the_spectator_examples_work(server, empty_stage):
    command = sys.executable, ROOT / "examples/lobby_bot.py", "splitter"
    bot = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    try:
        await bot.stdout.readline()
        [record] = await (await empty_stage.client(server=server.url)).play(
            quick("random"), RULES, opponent="splitter"
        )
        assert b"splitter" in await bot.stdout.readline()
    finally:
        bot.kill()
        await bot.wait()
    lines = run(sys.executable, "examples/spectator.py", record.id).stdout.splitlines()
    assert len(lines) == 8 and lines[-1] == describe_result(record)


async def test_a_waiting_bot_outlives_its_own_exception(server, empty_stage, tmp_path):
    (tmp_path / "shaky.py").write_text("def move(game):\n    return 1 / 0\n")
    arguments = "bot", "shaky.py", "--name", "shaky", "--wait", "--games", 2
    bot = asyncio.create_task(asyncio.to_thread(run, *VORONOI, *arguments, cwd=tmp_path))
    await until(lambda: "shaky" in str(server.get("/api/lobby")["players"]))
    ada = await empty_stage.client(server=server.url)
    records = await ada.play(quick("random"), Rules("line", 1), games=2, opponent="shaky")
    done = await bot
    assert [record.reason for record in records] == ["resign"] * 2
    assert done.returncode == 0 and "ZeroDivisionError" in done.stderr


async def test_a_guest_that_is_interrupted_does_not_keep_its_opponent_waiting(server, empty_stage):
    ada = await empty_stage.client("patient", server.url)
    bot = await asyncio.create_subprocess_exec(*VORONOI, "bot", "greedy", "--challenge", "patient")
    try:
        match = await ada.accept(await anext(ada.challenges()))
        await match.turn()
    finally:
        bot.send_signal(signal.SIGINT)
        await bot.wait()
    assert server.get(f"/api/games/{match.id}")["reason"] == "abort"
