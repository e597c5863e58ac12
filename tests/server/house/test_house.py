import asyncio
import os
import signal

import pytest

from tests.support.processes import ServerProcess, free_port, is_running, run
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules
from voronoi_client.bots import BOT_NAMES, bot_arenas
from voronoi_server.accounts import HOUSE_BOTS

pytestmark = pytest.mark.slow


async def test_house_bots_take_challenges_and_seeks_and_come_back_when_killed(empty_stage):
    stage = await empty_stage.start(house_bots=True, house_wait_seconds=0.05)
    ada = await stage.client("ada")
    assert not stage.node.presence.house  # so this challenge must wait for one that is connecting
    match = await ada.challenge("KeyPoint", RULES, color="white")
    assert match.black.house and match.black.bot
    await match.move("1/2")
    await match.turn()
    os.kill(stage.server._house.pids["keypoint"], signal.SIGKILL)
    assert (await match.play(quick("greedy"))).winner == "black"

    await until(lambda: set(stage.node.presence.house) == set(BOT_NAMES))
    unhelped = await ada.offer(Rules("circle", 2))
    helped = await ada.seek(RULES, house=True, color="black", clock="5+0")
    assert helped.white.house and (await helped.play(quick("greedy"))).reason == "score"
    assert await unhelped.cancel() is None

    square = Rules("square", 2)
    assert {name: bot_arenas(name) for name in BOT_NAMES} == HOUSE_BOTS
    await until(lambda: stage.node.presence.plays("search", "square"))
    for name in set(BOT_NAMES) - {"keypoint"}:
        assert (await ada.play(quick("random"), square, opponent=name))[0].reason == "score"
    with pytest.raises(Refused, match="keypoint cannot play on the square, only on the circle and"):
        await ada.challenge("keypoint", square)
    with pytest.raises(Refused, match="keypoint cannot play on the square"):
        await ada.tournaments.create("Cup", square, house=["greedy", "keypoint"])
    taken = await asyncio.gather(*(ada.seek(square, house=True, color="white") for _ in range(20)))
    assert "keypoint" not in {match.black.name for match in taken}


async def test_a_search_that_never_ends_holds_up_no_other_house_bot(empty_stage):
    stage = await empty_stage.start(house_bots=True)
    ada = await stage.client("ada")
    slow = await ada.challenge("search", RULES, color="white", clock="5+0")
    os.kill(stage.server._house.pids["search"], signal.SIGSTOP)
    await slow.move("1/2")
    [record] = await ada.play(quick("greedy"), RULES, opponent="antipode")
    assert record.reason == "score" and slow.log.ply == 1


async def test_one_players_many_games_do_not_come_before_anothers_one(empty_stage):
    stage = await empty_stage.start(house_bots=True)
    eve, ada = await stage.client(bot=False), await stage.client("ada")
    rules, terms = Rules("line", 30), {"color": "black", "clock": "86400+0"}
    many = await asyncio.gather(*(eve.challenge("search", rules, **terms) for _ in range(24)))
    assert await (await ada.challenge("search", rules, **terms)).turn()
    assert sum(match.log.ply for match in many) < 12


async def test_a_house_bot_is_not_cut_off_for_the_size_of_its_games(empty_stage):
    stage = await empty_stage.start({"outgoing_bytes": 20_000})
    white, _, game = await stage.game({"arena": "circle", "n": 100, "batches": 99})
    points = [f"1/{10 ** (18 * k)}" for k in range(1, 100)]
    await white.do("move", game=game, ply=0, points=points)
    bot = await stage.wire("random", token=stage.node.accounts.house_token)
    bot.socket.transport.pause_reading()
    for _ in range(150):  # 13 MB, which is more than the system holds for a socket
        await bot.send("watch", game=game)
        await white.do("ping")
    bot.socket.transport.resume_reading()
    assert len(await bot.so_far("moved")) == 150


async def test_a_house_bot_varies_its_play_against_a_repeated_line(empty_stage):
    stage = await empty_stage.start(house_bots=True)
    ada = await stage.client("ada")

    async def same_line(game):
        return next(point for point in ("0", "1/7", "2/7", "3/7", "5/7") if game.is_legal(point))

    for bot in ("keypoint", "greedy", "random"):
        games = await ada.play(same_line, Rules("circle", 4), games=12, opponent=bot, color="white")
        assert len({str(record.moves) for record in games}) > 1, bot


async def test_house_bots_end_with_a_server_that_is_killed(tmp_path):
    with ServerProcess(tmp_path / "voronoi.db", house_bots=True) as server:
        await until(lambda: server.metrics()["house_bots"] == len(BOT_NAMES))
        children = run("ps", "-o", "pid=", "--ppid", server.process.pid).stdout.split()
        assert len(children) >= 2
        await asyncio.to_thread(server.stop, signal.SIGKILL)
        await until(lambda: not any(map(is_running, children)))


async def test_house_bots_dial_the_server_whatever_proxy_is_set(empty_stage, monkeypatch):
    for name in ("http_proxy", "https_proxy", "HTTP_PROXY", "ws_proxy"):
        monkeypatch.setenv(name, f"http://127.0.0.1:{free_port()}")
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    stage = await empty_stage.start(house_bots=True, host="127.0.0.2")
    await until(lambda: set(stage.node.presence.house) == set(BOT_NAMES), 20)
