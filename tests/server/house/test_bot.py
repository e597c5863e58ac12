import asyncio
import threading

import pytest

from tests.support.processes import ServerProcess
from tests.support.waiting import until
from voronoi_client.analysis.square.tiling import Tiling
from voronoi_client.bots import make_bot
from voronoi_protocol import Game, Rules
from voronoi_server.house.bot import HouseBot
from voronoi_server.house.move_threads import MoveThreads

pytestmark = pytest.mark.slow

RULES = {"arena": "line", "n": 2}


@pytest.fixture
async def challenger(empty_stage, tmp_path):
    """A hand-driven player, on a server in another process, where our `HouseBot` is called bot."""
    with ServerProcess(tmp_path / "voronoi.db") as server:
        client = await empty_stage.client("bot", server.url)
        serving = asyncio.create_task(HouseBot("greedy", MoveThreads(), "").serve(client))
        yield await empty_stage.wire(url=server.url)
        serving.cancel()


async def test_no_board_is_replayed_checked_or_scored_on_the_event_loop(challenger, monkeypatch):
    threads = set()

    def noting(method):
        def noted(*arguments):
            threads.add(threading.current_thread())
            return method(*arguments)

        return noted

    for name in ("_validate", "score"):
        monkeypatch.setattr(Game, name, noting(getattr(Game, name)))
    for _ in range(2):  # by the second game's end, it has done all that it will with the first
        await challenger.do("challenge", to="bot", rules=RULES, color="white")
        game = (await challenger.expect("started"))["game"]
        for ply, point in ((0, "1/7"), (2, "6/7")):
            await challenger.do("move", game=game, ply=ply, points=[point])
            while (await challenger.expect("moved"))["ply"] == ply:
                pass
        assert (await challenger.expect("ended"))["reason"] == "score"
    assert threads and threading.main_thread() not in threads


async def test_a_bot_that_fails_resigns_that_game_and_goes_on(challenger, monkeypatch, caplog):
    monkeypatch.setattr("voronoi_client.bots.greedy.greedy_point", lambda *arguments: 1 / 0)
    for _ in range(2):
        await challenger.do("challenge", to="bot", rules=RULES, color="black")
        ended = await challenger.expect("ended")
        assert (ended["reason"], ended["winner"]) == ("resign", "black")
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()


async def test_a_game_between_house_bots_draws_on_its_organisers_share(empty_stage):
    stage = await empty_stage.start(house_bots=True)
    token, charged = stage.node.accounts.house_token, set()

    class Noting(MoveThreads):
        async def run(self, task, compute):
            charged.add(task.opponent)
            return await super().run(task, compute)

    second = await stage.client("greedy", token=token)
    serving = asyncio.create_task(HouseBot("greedy", Noting(), "").serve(second))
    ada = await stage.client("ada")
    cup = await ada.tournaments.create("Cup", Rules("line", 30), house=["greedy", "random"])
    await ada.tournaments.start(cup.id)
    assert await until(lambda: charged) == {"ada"}
    serving.cancel()


@pytest.mark.parametrize("name", ["greedy", "antipode"])
def test_a_long_batch_on_the_square_is_finished_at_once_when_its_time_is_cut(name, monkeypatch):
    game, after, tilings = Game(Rules("square", 20, batches=20)), Tiling.after, []
    game.play(make_bot("random", 1)(game))
    monkeypatch.setattr(Tiling, "after", lambda *it: tilings.append(it) or after(*it))
    built = []

    def limit():
        built.append(len(tilings))
        return 1000 if len(built) <= 3 else 0

    game.play(make_bot(name, 1)(game, limit))
    assert game.turn is None and len(built) == 4 and len(tilings) == built[-1]
