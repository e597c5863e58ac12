"""The store is tampered with between the play and the check."""

import asyncio
import json
import sqlite3
from contextlib import closing

import pytest

from tests.support.backups import back_up, restore
from tests.support.processes import ServerProcess
from tests.support.stage import RULES
from tests.support.waiting import until
from voronoi_client.loadtest import Plan, Report
from voronoi_client.loadtest.generator import LoadGenerator
from voronoi_client.loadtest.play import ScriptedPlayer


class Store:
    def __init__(self, db):
        self.execute = db.execute
        self.first, self.second = [id for (id,) in db.execute("SELECT id FROM games ORDER BY id")]

    def events(self, game):
        rows = self.execute("SELECT body FROM events WHERE game = ? ORDER BY number", [game])
        return [json.loads(body) for (body,) in rows]

    def rewrite(self, game, events):
        self.execute("DELETE FROM events WHERE game = ?", [game])
        for number, event in enumerate(events):
            body = json.dumps(event | {"game": game, "number": number})
            insert = "INSERT INTO events (game, number, body) VALUES (?, ?, ?)"
            self.execute(insert, [game, number, body])

    def change(self, game, number, **fields):
        events = self.events(game)
        events[number] |= fields
        self.rewrite(game, events)


async def errors_after(stage, tamper, **plan):
    (workload,) = Plan(rules=RULES, games=2, seed=1, **plan).shares([stage.url])

    async def between():
        with closing(sqlite3.connect(stage.database, timeout=30)) as db:
            if plan.get("rated"):
                await until(lambda: db.execute("SELECT count(*) FROM ratings").fetchone() == (2,))
            with db:
                tamper(Store(db))

    return Report.of([await LoadGenerator(workload).run(between)]).errors_by_code


def rewrite_faithfully(store):
    store.rewrite(store.first, store.events(store.first))


def lose_the_last_two_moves(store):
    events = store.events(store.first)
    store.rewrite(store.first, [*events[:-3], events[-1]])


def lose_a_game(store):
    store.rewrite(store.first, [])
    store.execute("DELETE FROM games WHERE id = ?", [store.first])


def double_the_last_move(store):
    events = store.events(store.first)
    store.rewrite(store.first, [*events[:-1], *events[-2:]])


def change_a_move(store):
    store.change(store.second, 3, points=["1/7"])


def change_the_winner(store):
    winner = store.events(store.first)[-1]["winner"]
    store.change(store.first, -1, winner="black" if winner == "white" else "white")


def change_the_score(store):
    store.change(store.first, -1, score={"white": "3/7", "black": "4/7"})


def start_both_games_from_one_seek(store):
    seeks = [store.events(game)[0]["offers"][0] for game in (store.first, store.second)]
    store.change(store.second, 0, offers=seeks)


def start_a_game_unseen(store, offers):
    store.rewrite("twin", store.events(store.first))
    store.change("twin", 0, offers=offers)
    store.execute(
        "INSERT INTO games SELECT 'twin', white, black, tournament, live,"
        " json_set(summary, '$.id', 'twin') FROM games WHERE id = ?",
        [store.first],
    )


def start_an_unseen_game_from_a_used_seek(store):
    start_a_game_unseen(store, store.events(store.first)[0]["offers"][:1])


def start_an_unseen_game_from_nothing(store):
    start_a_game_unseen(store, [])


@pytest.mark.parametrize(
    ("tamper", "errors"),
    [
        (rewrite_faithfully, {}),
        (lose_the_last_two_moves, {"lost_move": 2}),
        (lose_a_game, {"lost_game": 1, "lost_move": 6}),
        (double_the_last_move, {"doubled_move": 1}),
        (change_a_move, {"differing_move": 1}),
        (change_the_winner, {"wrong_result": 1}),
        (change_the_score, {"wrong_result": 1}),
        (start_both_games_from_one_seek, {"seek_paired_twice": 1}),
        (start_an_unseen_game_from_a_used_seek, {"seek_paired_twice": 1}),
        (start_an_unseen_game_from_nothing, {"stray_game": 1}),
    ],
)
async def test_the_check_finds_what_was_done_to_the_records(stage, tamper, errors):
    assert await errors_after(stage, tamper) == errors


async def test_the_check_finds_a_pair_that_was_rated_twice(stage):
    def rate_again(store):
        store.execute("UPDATE ratings SET pairs = pairs + 1")

    assert await errors_after(stage, rate_again, rated=True) == {"doubled_rating": 2}


@pytest.mark.slow
async def test_the_check_finds_a_pair_that_was_not_rated(stage):
    def forget(store):
        store.execute("DELETE FROM ratings")

    assert await errors_after(stage, forget, rated=True, timeout=4) == {"lost_rating": 2}


@pytest.mark.slow
async def test_moves_that_a_restore_took_are_lost_though_the_game_went_on(tmp_path, monkeypatch):
    send, copies, restores = ScriptedPlayer._send, [], []

    def send_after_mishap(side):
        if side._ply == 2 and not copies:
            copies.append(back_up(server.database))
        elif side._ply == 5 and not restores:
            if len(side._shared.acks.moves) < 5:  # Black can hear of a move before White does
                asyncio.get_running_loop().call_soon(send_after_mishap, side)
                return
            restore(server, copies[0])
            restores.append(True)
        send(side)

    monkeypatch.setattr(ScriptedPlayer, "_send", send_after_mishap)
    with ServerProcess(tmp_path / "voronoi.db") as server:
        (workload,) = Plan(rules=RULES, games=1, seed=1).shares([server.url])
        stats = await LoadGenerator(workload).run(lambda: asyncio.sleep(0))
    assert stats.games == 1 and Report.of([stats]).errors_by_code == {"lost_move": 3}
