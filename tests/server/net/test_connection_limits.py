import asyncio
from collections import Counter

from tests.support.waiting import until
from voronoi_server import Settings
from voronoi_server.net.connection_limits import ConnectionLimits
from voronoi_server.net.http import HttpRequest, HttpResponse


async def test_an_address_has_sixteen_answers_under_way_and_the_rest_queue():
    begun, may_finish = Counter(), asyncio.Event()

    async def slow_route(query):
        begun[query.address] += 1
        await may_finish.wait()
        return HttpResponse.json({})

    address_limits, answers = ConnectionLimits(Settings(), slow_route), []
    for address in ["eager"] * 40 + ["other"]:
        assert address_limits.add_connection(address) is None
        answers.append(
            asyncio.create_task(address_limits.answer(HttpRequest("/", {}, {}, address)))
        )
    await until(lambda: begun["other"])
    assert begun == {"eager": 16, "other": 1}
    may_finish.set()
    assert [answer.status for answer in await asyncio.gather(*answers)] == [200] * 41
