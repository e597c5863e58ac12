"""Many requests in one write."""

import json

from websockets.frames import Frame, Opcode

from voronoi_protocol import Rules, positions
from voronoi_server import time_slices
from voronoi_server.handlers.games import _parse_yielding


def write_at_once(wire, *requests):
    payloads = (json.dumps(request | {"id": id}).encode() for id, request in enumerate(requests))
    frames = (Frame(Opcode.TEXT, payload).serialize(mask=True) for payload in payloads)
    wire.socket.transport.write(b"".join(frames))


async def test_a_burst_is_answered_in_order(stage):
    wire = await stage.wire()
    write_at_once(wire, *[{"type": "ping"}] * 1500)
    assert [(await wire.expect("pong"))["id"] for _ in range(1500)] == list(range(1500))


async def test_requests_behind_a_hello_pay_like_any_others(empty_stage):
    stage = await empty_stage.start({"messages_per_second": 200})
    wire = await stage.socket()
    write_at_once(wire, {"type": "hello"}, *[{"type": "get_lobby"}] * 50)
    replies = [await wire.expect(id=id) for id in range(51)]
    assert [reply["type"] for reply in replies[:2]] == ["welcome", "lobby"]
    assert "rate_limited" in [reply.get("code") for reply in replies]


async def test_a_burst_does_not_keep_another_address_waiting_for_its_end(empty_stage, monkeypatch):
    monkeypatch.setattr(time_slices, "SLICE_SECONDS", 0.00005)
    stage = await empty_stage.start(rate_limits=False)
    greedy, other = await stage.wire(), await stage.socket(local_addr=("127.0.0.2", 0))
    await other.do("hello")
    rules = {"arena": "circle", "n": 10}
    write_at_once(greedy, *[{"type": "get_lobby"}] * 150, {"type": "seek", "rules": rules})
    await greedy.expect("lobby")
    write_at_once(other, {"type": "get_lobby"})
    assert (await other.expect(id=0))["seeks"] == []
    await greedy.expect("offered")


async def test_a_huge_batch_is_written_out_piece_by_piece_before_its_ruling():
    positions._format_huge_integer.cache_clear()
    texts = [f"{10 ** (18 * k) - 1}/{10 ** (18 * k)}" for k in range(60, 70)]
    read = await _parse_yielding(texts, Rules("circle", 100))
    misses = positions._format_huge_integer.cache_info().misses
    assert list(map(positions.format_position, read)) == texts
    assert positions._format_huge_integer.cache_info().misses == misses == 20
