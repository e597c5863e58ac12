import asyncio
import json
import socket
from contextlib import suppress
from ipaddress import ip_network

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.support.stage import LINE, RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules
from voronoi_protocol.arenas import ARENAS
from voronoi_server.net import connection_limits
from voronoi_server.net.connection import Connection
from voronoi_server.net.origins import client_address
from voronoi_server.token_buckets import Bucket, Buckets


async def others_can_play(stage):
    ada, bob = await stage.client(), await stage.client()
    [record], _ = await asyncio.gather(*(c.play(quick("random"), RULES) for c in (ada, bob)))
    return record.reason == "score"


@pytest.mark.parametrize("frame", ["{", "[]", "null", b"\xff\xfe", '{"type": 5}', "[" * 2000])
async def test_a_malformed_message_gets_an_error_and_the_connection_goes_on(stage, frame):
    wire = await stage.wire()
    await wire.socket.send(frame)
    await wire.expect("error", code="malformed", id=None)
    assert await wire.refusal("dance") == "unknown_type"
    await wire.do("ping")


async def test_a_message_may_come_in_fragments(stage):
    wire = await stage.socket()
    await wire.socket.send(['{"type":', "", '"ping",', '"id":5}'])
    await wire.expect("pong", id=5)


@pytest.mark.parametrize(("signed_in", "size"), [(False, 5000), (True, 2**20 + 1)])
async def test_an_oversized_message_closes_only_its_own_connection(stage, signed_in, size):
    wire = await (stage.wire() if signed_in else stage.socket())
    await wire.socket.send("x" * size)
    assert await wire.close_code() == 1009
    assert await others_can_play(stage)


async def test_the_library_reports_an_oversized_move_and_does_not_resend_it(empty_stage):
    stage = await empty_stage.start({"message_bytes": 300})
    rules = Rules("circle", 40, batches=39)
    ada, bob = await stage.client(), await stage.client()
    match, _ = await asyncio.gather(ada.seek(rules, color="white"), bob.seek(rules))
    with pytest.raises(Refused, match="300 bytes"):
        await match.move([f"{k}/1000000007" for k in range(1, 40)])
    await match.move([f"{k}/41" for k in range(1, 40)])


async def test_whoever_does_not_sign_in_is_sent_away(empty_stage):
    stage = await empty_stage.start({"sign_in_seconds": 0.5})
    idle = await stage.socket()
    reader, writer = await asyncio.open_connection("127.0.0.1", stage.server.port)
    assert await idle.close_code() == 1008
    assert "sign_in_seconds" in idle.socket.close_reason
    assert await reader.read() == b""
    writer.close()


@pytest.mark.slow
async def test_a_silent_peer_is_dropped_and_a_quiet_one_is_not(empty_stage):
    stage = await empty_stage.start({"silence_seconds": 3})
    quiet, gone = await stage.wire("quiet"), await stage.wire("gone")
    gone.socket.transport.pause_reading()
    await until(lambda: not stage.node.presence.find("gone"))
    await quiet.do("ping")


@pytest.mark.slow
async def test_a_rate_limit_names_itself_and_the_library_waits(empty_stage):
    stage = await empty_stage.start({"messages_per_second": 40})
    wire = await stage.wire()
    for _ in range(100):
        await wire.send("ping")
    error = await wire.expect("error", code="rate_limited")
    assert "messages_per_second = 40" in error["message"] and error["retry_after"] > 0
    ada, bob = await stage.client(), await stage.client()
    both = (client.play(quick("random"), RULES, games=8, concurrency=8) for client in (ada, bob))
    records, _ = await asyncio.gather(*both)
    assert [record.reason for record in records] == ["score"] * 8
    assert ada.retries["rate_limited"] > 0


async def test_a_flood_is_cut_off(empty_stage):
    stage = await empty_stage.start()
    wire = await stage.wire()
    listening = asyncio.create_task(wire.close_code())
    with pytest.raises(ConnectionClosed):
        for number in range(200_000):
            await wire.socket.send("?")
            if number % 1000 == 0:
                await asyncio.sleep(0)
        await listening  # a busy machine's buffers can hold all of it before it is read
        await wire.socket.send("?")
    assert await listening == 1008
    assert await others_can_play(stage)


@pytest.mark.slow
async def test_an_address_has_so_many_connections_and_new_accounts(empty_stage):
    stage = await empty_stage.start({"connections_per_address": 3, "new_accounts_per_hour": 2})
    first, _, third = await stage.wire("ada"), await stage.wire(), await stage.socket()
    error = await third.ask("hello")
    assert "new_accounts_per_hour = 2" in error["message"] and error["retry_after"] > 1000
    await third.do("hello", name="ada", token="the-secret-token-of-ada")
    with pytest.raises(InvalidStatus) as caught:
        await stage.socket()
    assert "connections_per_address = 3" in json.loads(caught.value.response.body)["message"]
    waiting = asyncio.create_task(stage.client("ada", token="the-secret-token-of-ada"))
    await first.socket.close()
    assert (await waiting).player.name == "ada"


async def test_no_rate_limits_lifts_those_on_an_address(empty_stage):
    limits = {"connections_per_address": 1, "new_accounts_per_hour": 1, "messages_per_second": 1}
    stage = await empty_stage.start(limits | {"http_requests_per_minute": 1}, rate_limits=False)
    assert await others_can_play(stage)


@pytest.mark.parametrize(
    ("proxies", "statuses"), [([], [200, 429, 429]), (["127.0.0.1"], [200, 200, 429])]
)
async def test_forwarded_addresses_count_only_from_a_proxy(empty_stage, proxies, statuses):
    stage = await empty_stage.start({"http_requests_per_minute": 1}, trusted_proxies=proxies)
    claims = "192.0.2.1", "192.0.2.2", "192.0.2.3, 192.0.2.2"
    replies = [await stage.http("/healthz", headers={"X-Forwarded-For": c}) for c in claims]
    assert [status for status, _, _ in replies] == statuses
    assert int(replies[-1][1]["Retry-After"]) > 30


def test_the_client_is_the_last_hop_that_is_no_proxy():
    proxies = [ip_network("10.0.0.0/8")]
    assert client_address("10.0.0.1", ["1.1.1.1, 192.0.2.9", "10.0.0.2"], proxies) == "192.0.2.9"
    assert client_address("::ffff:10.0.0.1", ["<script>"], proxies) == "10.0.0.1"
    assert client_address("2001:db8::1:2", ["1.1.1.1"], proxies) == "2001:db8::/64"


def test_a_bucket_lets_a_burst_through_and_then_names_the_wait():
    bucket = Bucket(rate=10, burst=2, now=0)
    assert [bucket.take(1, 0) for _ in range(3)] == [0, 0, 0.1]
    assert bucket.take(21, 0.1) == 0
    assert bucket.take(1, 0.1) == pytest.approx(2.1)


def test_only_buckets_that_have_refilled_are_forgotten():
    buckets = Buckets(amount=1, seconds=100)
    assert buckets.take("idle", 0) == buckets.take("busy", 50) == 0
    assert buckets.take("busy", 120) == pytest.approx(30)
    assert list(buckets._buckets) == ["busy"]


@pytest.mark.parametrize(
    ("type", "limit", "more"),
    [
        ("seek", "seeks", {}),
        ("challenge", "challenges", {"to": "bob"}),
        ("invite", "invitations", {}),
    ],
)
async def test_a_player_has_so_many_open_offers(empty_stage, type, limit, more):
    stage = await empty_stage.start({limit: 2})
    ada, _ = await stage.wire("ada"), await stage.wire("bob")
    replies = [await ada.ask(type, rules=LINE, **more) for _ in range(3)]
    assert f"{limit} = 2" in replies[2]["message"]
    await ada.do("cancel", offer=replies[0]["offer"]["id"])
    await ada.do(type, rules=LINE, **more)


async def test_a_player_has_so_many_games_to_play_and_to_watch(empty_stage):
    stage = await empty_stage.start({"games": 1, "watched_games": 1})
    (white, _, first), (_, _, second) = await stage.game(), await stage.game()
    assert "games = 1" in (await white.ask("seek", rules=LINE))["message"]
    spectator = await stage.wire()
    await spectator.do("watch", game=first)
    assert "watched_games = 1" in (await spectator.ask("watch", game=second))["message"]


async def test_only_the_servers_own_page_and_listed_ones_may_connect(empty_stage):
    stage = await empty_stage.start(allowed_origins="https://friend.example/")
    for origin in (stage.url, "https://friend.example"):
        await (await stage.socket(origin=origin)).do("ping")
    for origin in ("https://other.example", "null", "http://127.0.0.1:1", "http://["):
        with pytest.raises(InvalidStatus, match="403"):
            await stage.socket(origin=origin)


@pytest.mark.slow
async def test_a_spectator_that_stops_reading_is_dropped_unnoticed(empty_stage):
    stage = await empty_stage.start({"outgoing_bytes": 20_000}, rate_limits=False)
    rules = Rules("circle", 100)
    ada, bob = await stage.client(), await stage.client()
    narrow = socket.create_connection(("127.0.0.1", stage.server.port))
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    stalled = await stage.socket(sock=narrow)
    await stalled.do("hello", name="stalled")
    stalled.socket.transport.pause_reading()
    matches = await asyncio.gather(ada.seek(rules), bob.seek(rules))
    for ply in range(100):
        mover = next(m for m in matches if m.color == ("white", "black")[ply % 2])
        await mover.turn()
        await mover.move(f"{ply}/200")

    async def asks_for_more_until_dropped():
        with suppress(ConnectionClosed):
            await stalled.send("watch", game=matches[0].id)
        return not stage.node.presence.find("stalled")

    await until(asks_for_more_until_dropped)
    records = await asyncio.gather(*(match.play(quick("random")) for match in matches))
    assert records[0].reason == "score" and ada.reconnects == bob.reconnects == 0
    assert (await stage.metrics())['dropped_total{limit="outgoing_bytes"}'] == 1


@pytest.mark.slow
async def test_the_defaults_suit_a_classroom_and_a_bot_with_fifty_games(stage):
    pupils = await asyncio.gather(*(stage.client(f"pupil{k}") for k in range(50)))
    bot = await stage.client("bot")
    games = [pupil.play(quick("random"), RULES, games=3, opponent="bot") for pupil in pupils]
    await asyncio.gather(bot.host(quick("random"), games=150), *games)
    assert not [name for name in await stage.metrics() if name.startswith(("refusals", "dropped"))]


async def test_the_largest_legal_batches_are_parsed_without_blocking_other_work(stage, monkeypatch):
    rules = {"arena": "circle", "n": 100, "batches": 100, "free_opening": True}
    white, black, game = await stage.game(rules)
    iterations, seen = 0, set()

    async def count_turns():
        nonlocal iterations
        while True:
            iterations += 1
            await asyncio.sleep(0)

    def noting(text, *terms, read=ARENAS["circle"].read):
        if isinstance(text, str):
            seen.add(iterations)
        return read(text, *terms)

    monkeypatch.setattr(ARENAS["circle"], "read", noting)
    counting = asyncio.create_task(count_turns())
    points = [f"{200 * 10 ** (18 * k) - 1}/{200 * 10 ** (18 * k)}" for k in range(1, 201)]
    await white.do("move", game=game, ply=0, points=points[:100])
    await black.do("move", game=game, ply=1, points=points[100:])
    counting.cancel()
    assert len(seen) == 200 and (await white.expect("ended"))["reason"] == "score"
    assert (await white.expect("moved", ply=1))["points"] == points[100:]


async def finished_game(stage, rules):
    ada, bob = await stage.client(), await stage.client()
    [record], _ = await asyncio.gather(*(c.play(quick("random"), rules) for c in (ada, bob)))
    return record


@pytest.mark.parametrize("type", ["watch", "resign"])
async def test_reading_a_long_finished_game_is_charged_by_its_size(empty_stage, type):
    stage = await empty_stage.start({"messages_per_second": 500})
    record, wire = await finished_game(stage, Rules("circle", 100)), await stage.wire()
    ids = [await wire.send(type, game=record.id) for _ in range(40)]
    codes = [(await wire.expect(id=id)).get("code") for id in ids]
    assert codes[0] != "rate_limited" and "rate_limited" in codes


@pytest.mark.slow
async def test_a_request_that_costs_more_than_a_second_of_messages_still_succeeds(empty_stage):
    stage = await empty_stage.start({"messages_per_second": 60})
    record, ada = await finished_game(stage, Rules("circle", 2)), await stage.client("ada")
    id = (await ada.tournaments.create("Cup", RULES)).id
    assert (await ada.tournaments.join(id)).entrants == 1
    assert (await ada.watch(record.id)).record() == record


async def test_short_texts_for_huge_numbers_are_charged_as_the_numbers(empty_stage):
    stage = await empty_stage.start({"messages_per_second": 500})
    white, _, game = await stage.game({"arena": "circle", "n": 100, "batches": 99})
    points = [f"{k}e-3999" for k in range(1, 100)]
    assert await white.refusal("move", game=game, ply=0, points=points) == "too_fine"
    assert await white.refusal("move", game=game, ply=0, points=points) == "rate_limited"


async def test_the_library_waits_out_a_heap_of_queries_without_being_cut_off(stage):
    ada = await stage.client("ada")
    assert len(await asyncio.gather(*(ada.profile() for _ in range(200)))) == 200
    assert 0 < ada.retries["rate_limited"] < 600 and ada.reconnects == 0


async def test_a_large_page_counts_as_several_requests(empty_stage):
    stage = await empty_stage.start({"http_requests_per_minute": 2})
    assert len((await stage.http("/api/schema"))[2]) > 20_000
    assert (await stage.http("/healthz"))[0] == 429


@pytest.mark.parametrize("clock", [{"initial_ms": 9000, "incremnt_ms": 5}, "5+3"])
async def test_a_misspelt_clock_is_refused(stage, clock):
    error = await (await stage.wire()).ask("seek", rules=LINE, clock=clock)
    assert error["code"] == "invalid" and ("incremnt_ms" in error["message"]) == (clock != "5+3")


async def test_a_crowd_that_came_at_once_is_not_pinged_at_once(stage, monkeypatch):
    await asyncio.gather(*(stage.wire() for _ in range(30)))
    listener, ticks = stage.server._listener, []
    monkeypatch.setattr(Connection, "_send_ping", lambda connection: ticks.append(listener.tick))
    for _ in range(15):
        listener._sweep()
    assert len(ticks) == 30 and max(map(ticks.count, ticks)) == 2


async def test_requests_that_wait_too_long_are_told_to_try_again(stage, monkeypatch):
    async def never(query):
        await asyncio.Event().wait()

    gate = stage.server._listener.address_limits
    monkeypatch.setattr(gate, "_route", never)
    monkeypatch.setattr(connection_limits, "_MAX_IN_FLIGHT", 1)
    monkeypatch.setattr(connection_limits, "_QUEUE_TIMEOUT_SECONDS", 0.01)
    monkeypatch.setattr(connection_limits, "RESPONSE_TIMEOUT_SECONDS", 1)
    first = asyncio.create_task(stage.http("/healthz"))
    await until(lambda: gate._request_slots)
    behind, stuck = await stage.http("/healthz"), await first
    assert (behind[0], stuck[0]) == (429, 503)
    assert "Retry-After" in behind[1] and "Retry-After" in stuck[1]
