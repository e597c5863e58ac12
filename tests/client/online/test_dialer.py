import asyncio
import socket
from types import SimpleNamespace

import pytest

from tests.support.processes import free_port
from tests.support.relay import Relay
from tests.support.waiting import until
from voronoi_client import ConnectionLost, connect
from voronoi_client.online import dialer
from voronoi_server.games.clocks import RECONNECT_MS


async def test_the_next_address_is_tried_when_one_is_dead(stage):
    async with Relay(stage.server.port) as relay:
        ada = await stage.client("ada", f"127.0.0.1:{free_port()}, {relay.url}, {stage.url}")
        assert ada.url == relay.url
    assert (await ada.profile()).online and ada.url == stage.url


async def test_a_server_that_is_not_there_at_first_is_an_error():
    with pytest.raises(ConnectionLost, match=r"127\.0\.0\.1:\d+: connection refused"):
        await connect(f"127.0.0.1:{free_port()}")


async def test_a_name_with_several_addresses_gives_the_cause_once_and_in_words(monkeypatch):
    async def resolve(host, port, **hints):
        return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", ("127.0.0.1", port)) for port in ports]

    with socket.socket() as first, socket.socket() as second:  # bound, but not listening
        for each in (first, second):
            each.bind(("127.0.0.1", 0))
        ports = [each.getsockname()[1] for each in (first, second)]
        monkeypatch.setattr(asyncio.get_running_loop(), "getaddrinfo", resolve)
        with pytest.raises(ConnectionLost, match=r"localhost:\d+: connection refused\.$"):
            await connect(f"localhost:{ports[0]}")


async def test_pauses_between_tries_grow_but_stay_well_inside_the_grace_after_an_outage(
    stage, monkeypatch
):
    pauses = []

    async def note(seconds):
        pauses.append(seconds)

    monkeypatch.setattr(dialer, "asyncio", SimpleNamespace(**vars(asyncio) | {"sleep": note}))
    async with Relay(stage.server.port) as relay:
        ada = await stage.client("ada", relay.url)
        relay.cut_if = lambda data, to_server: len(pauses) < 20 and "before"
        ada.drop_connection()
        await until(lambda: ada.reconnects)
    assert len(pauses) == 20 and pauses[0] <= 0.1
    assert min(pauses[10:]) >= 0.5 and max(pauses) <= RECONNECT_MS / 1000 / 2
