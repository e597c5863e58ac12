import gc

from tests.server.games.playing import MOVES, play_out
from tests.support.stage import Stage
from tests.support.waiting import until
from voronoi_protocol import Record
from voronoi_protocol.codecs import Codec
from voronoi_server.games.live_game import LiveGame
from voronoi_server.sessions.session import Session


async def test_a_whole_game_is_told_to_all_and_kept_as_a_record(stage):
    white, black, game = await stage.game()
    spectator = await stage.wire()
    await spectator.do("watch", game=game)
    await play_out(white, black, game)
    for wire in (white, black, spectator):
        assert [event["number"] for event in await wire.so_far("moved")] == [1, 2, 3, 4]
        ended = await wire.expect("ended", number=5, winner="black", reason="score")
        assert ended["score"] == {"white": "7/16", "black": "9/16"}
    record = await stage.get(f"/api/games/{game}")
    assert record["moves"] == [["1/2"], ["1/4"], ["7/8"], ["3/4"]]
    assert Record.from_dict(record).white == white.name and len(record["charged_ms"]) == 4


async def test_each_illegal_move_has_its_code_and_changes_nothing(stage):
    white, black, game = await stage.game({"arena": "line", "n": 4, "batches": "free"})

    async def refusal(wire, ply, points):
        return await wire.refusal("move", game=game, ply=ply, points=points)

    assert await refusal(black, 0, ["1/2"]) == "out_of_turn"
    assert await refusal(white, 0, ["1/2", "1/3"]) == "opening_restricted"
    await play_out(white, black, game, MOVES[:2])
    for code, points in {
        "empty_batch": [],
        "wrong_size": [0.1, 0.2, 0.3, 0.4],
        "occupied": [0.1, "0.5"],
        "repeated": [0.1, "1/10"],
        "outside_arena": [2],
        "unreadable": [True],
        "too_fine": ["1e-40"],
    }.items():
        assert await refusal(white, 2, points) == code
    assert await refusal(await stage.wire(), 2, [0.1]) == "not_your_game"
    assert await refusal(white, 9, [0.1]) == "wrong_ply"
    assert await white.refusal("move", game="nope", ply=0, points=[0]) == "no_such_game"
    await white.do("resign", game=game)
    assert await refusal(white, 2, [0.1]) == "game_over"
    assert len((await stage.get(f"/api/games/{game}"))["moves"]) == 2


async def test_a_move_sent_many_times_is_applied_once_even_after_the_end(stage):
    white, black, game = await stage.game()
    ids = [await white.send("move", game=game, ply=0, points=["1/2"]) for _ in range(5)]
    for id in ids:
        await white.expect("ok", id=id)
    await play_out(white, black, game)
    await black.do("move", game=game, ply=3, points=["3/4"])
    assert len(await white.so_far("moved")) == 4


async def test_when_nobody_turns_up_games_timers_and_tasks_return_to_zero(empty_stage):
    stage = await empty_stage.start(start_seconds=0.05)
    idle = len(stage.node.tasks)
    games = [await stage.game() for _ in range(5)]
    for white, black, _ in games:
        await white.socket.close()
        black.socket.transport.abort()
    await until(lambda: not stage.node.live.in_memory and not stage.node.presence.online)
    for _, _, game in games:
        record = await stage.get(f"/api/games/{game}")
        assert (record["reason"], record["winner"]) == ("abort", None)
    metrics = await stage.metrics()
    assert (metrics["live_games"], metrics['games_total{reason="abort"}']) == (0, 5)
    await until(lambda: len(stage.node.tasks) == idle)
    gc.collect()  # a timer that still ran would keep its table alive
    left = [it for it in gc.get_objects() if type(it) in (LiveGame, Session)]
    assert not [it for it in left if getattr(it, "_live", None) is stage.node.live]
    assert not [it for it in left if type(it) is Session and it._dispatcher._node is stage.node]


async def test_a_spectator_catches_up_from_any_number_and_can_leave(stage):
    white, black, game = await stage.game()
    await play_out(white, black, game, MOVES[:2])
    late = await stage.wire()
    await late.do("watch", game=game, since=2)
    await late.do("unwatch", game=game)
    await play_out(white, black, game)
    assert [event["number"] for event in await late.so_far("moved")] == [2]
    await late.do("watch", game=game, since=4)
    assert [event["number"] for event in late.heard] == [2, 4, 5]


async def test_an_event_is_encoded_once_for_each_encoding(stage, monkeypatch):
    white, _, game = await stage.game()
    crowd = [await stage.client(encoding=encoding) for encoding in ("json", "msgpack") * 10]
    matches = [await client.watch(game) for client in crowd]
    encoded, encode = [], Codec.encode
    monkeypatch.setattr(
        Codec, "encode", lambda c, m: (encoded.append((c.binary, m.type)), encode(c, m))[1]
    )
    await white.do("move", game=game, ply=0, points=["1/2"])
    await until(lambda: all(match.log.ply == 1 for match in matches))
    assert sorted(entry for entry in encoded if entry[1] == "moved") == [
        (False, "moved"),
        (True, "moved"),
    ]


async def test_a_game_of_huge_positions_is_played_on_after_a_restart(empty_stage):
    rules = {"arena": "circle", "n": 60, "batches": 60, "free_opening": True}
    points = [f"{10 ** (18 * k - 1) + 1}/{10 ** (18 * k)}" for k in range(1, 121)]
    async with Stage(empty_stage.database) as before:
        await before.start()
        white, black = await before.wire("ada"), await before.wire("bob")
        await white.do("seek", rules=rules, color="white")
        await black.do("seek", rules=rules)
        game = (await white.expect("started"))["game"]
        await white.do("move", game=game, ply=0, points=points[:60])
    black = await (await empty_stage.start()).wire("bob")
    assert await black.refusal("move", game=game, ply=1, points=points[:60]) == "occupied"
    await black.do("move", game=game, ply=1, points=points[60:])
    assert (await empty_stage.get(f"/api/games/{game}"))["reason"] == "score"
