"""Today's server, through its public names and HTTP alone."""

import asyncio
import http.client
import json
from contextlib import closing
from time import monotonic

from voronoi_server import Server, Settings


def serve(database):
    return Server(Settings(port=0, database=str(database), house_bots=False, rate_limits=False))


async def fetch(server, path):
    """The status, media type and body."""

    def request():
        with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)) as link:
            link.request("GET", path)
            response = link.getresponse()
            return response.status, response.headers.get_content_type(), response.read()

    return await asyncio.to_thread(request)


async def get(server, path):
    status, _, body = await fetch(server, path)
    assert status == 200, (path, body)
    return json.loads(body)


async def get_when(server, path, is_ready):
    deadline = monotonic() + 20
    while not is_ready(answer := await get(server, path)):
        assert monotonic() < deadline, (path, answer)
        await asyncio.sleep(0.02)
    return answer
