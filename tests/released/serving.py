"""Today's server, through its public names, commands and HTTP alone."""

import asyncio
import http.client
import json
import subprocess
import sys
from contextlib import asynccontextmanager, closing
from time import monotonic

from voronoi_client import BlockingClient, Game, Rules, connect
from voronoi_server import Server, Settings


def serve(database, **settings):
    usual = {"port": 0, "house_bots": False, "rate_limits": False}
    return Server(Settings(database=str(database), **usual | settings))


def operate(*arguments):
    """Run one of the operator's commands, which must succeed."""
    command = sys.executable, "-m", "voronoi_server", *map(str, arguments)
    subprocess.run(command, check=True, timeout=60)


async def fetch(server, path):
    """Return the status, media type and body of the answer to a GET."""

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


@asynccontextmanager
async def library_objects(folder):
    """Yield one of each object that the library hands out, by a label."""
    rules = Rules("circle", 3)
    async with serve(folder / "voronoi.db") as server, connect(server.url, "ada") as ada:
        bob = await asyncio.to_thread(BlockingClient, server.url, "bob")
        try:
            offer = await ada.offer(rules, to="bob")
            yield {
                "game": Game(rules),
                "server": server,
                "client": ada,
                "client.tournaments": ada.tournaments,
                "offer": offer,
                "blocking client": bob,
                "blocking client.tournaments": bob.tournaments,
                "blocking match": await asyncio.to_thread(bob.accept, offer.terms),
                "match": await offer.wait(),
            }
        finally:
            await asyncio.to_thread(bob.close)
