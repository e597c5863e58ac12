"""What the server relies on from a bus."""

from contextlib import AsyncExitStack

import pytest

from tests.support.waiting import until
from voronoi_server.cluster.bus import Bus
from voronoi_server.cluster.redis_bus import RedisBus


@pytest.fixture
async def join_bus(request, redis):
    async with AsyncExitStack() as stack:

        async def join(*channels, service=request.node.name):
            bus = RedisBus(redis.url, service)
            stack.push_async_callback(bus.close)
            heard, ready = [], []
            for channel in channels:
                bus.subscribe(channel, heard.append, lambda: ready.append(True))
            await until(lambda: bus.is_up and len(ready) == len(channels))
            return bus, heard

        yield join


async def test_a_message_reaches_the_other_subscribers_in_order(join_bus):
    (sender, own), (_, heard) = await join_bus("a"), await join_bus("a")
    (_, elsewhere), (_, foreign) = await join_bus("b"), await join_bus("a", service="another")
    payloads = [bytes([k]) * k for k in range(200)]
    for payload in payloads:
        sender.publish("a", payload)
    await until(lambda: len(heard) == 200)
    assert heard == payloads and own == elsewhere == foreign == []


async def test_nothing_is_heard_after_unsubscribing(join_bus):
    (sender, _), (listener, heard) = await join_bus(), await join_bus("a", "b")
    listener.unsubscribe("a")
    sender.publish("a", b"late")
    sender.publish("b", b"last")
    assert await until(lambda: heard) == [b"last"]


async def test_without_redis_a_subscription_is_ready_but_receives_nothing():
    bus, heard, ready = Bus(), [], []
    bus.subscribe("a", heard.append, lambda: ready.append(True))
    bus.publish("a", b"own")
    await until(lambda: ready)
    assert not heard and not bus.is_up
