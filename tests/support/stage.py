"""A server in the test's own event loop, with its players."""

import asyncio
import json
from contextlib import AsyncExitStack

from voronoi_client import Rules, connect
from voronoi_client.bots import make_bot
from voronoi_server import Limits, Server, Settings

from .processes import fetch, read_metrics
from .wire import Wire

LINE = {"arena": "line", "n": 2}
RULES = Rules("line", 3)


def quick(name, seed=1):
    """A built-in bot that needs no thread."""
    bot = make_bot(name, seed)

    async def move(game):
        return bot(game)

    return move


class Stage(AsyncExitStack):
    def __init__(self, database):
        super().__init__()
        self.database = str(database)
        self.server = self.url = None

    async def start(self, limits=None, **settings):
        settings = {"port": 0, "database": self.database, "house_bots": False} | settings
        self.server = Server(Settings(limits=Limits(**limits or {}), **settings), seed=1)
        await self.enter_async_context(self.server)
        self.url, self.node = self.server.url, self.server._node
        return self

    async def client(self, name=None, server=None, **options):
        assert server or self.url, "a test connects only to a server of its own"
        return await self.enter_async_context(connect(server or self.url, name, **options))

    async def socket(self, url=None, **options):
        wire = await Wire.open(url or self.url, **options)
        self.callback(wire.socket.transport.abort)
        return wire

    async def wire(self, name=None, url=None, **hello):
        wire = await self.socket(url)
        credentials = {"name": name, "token": f"the-secret-token-of-{name}"} if name else {}
        wire.welcome = await wire.do("hello", **credentials | hello)
        wire.name = wire.welcome["player"]["name"]
        return wire

    async def game(self, rules=LINE, **terms):
        """Two hand-driven players, White and Black, and the id of their new game."""
        white, black = await self.wire(), await self.wire()
        await white.do("seek", rules=rules, color="white", **terms)
        await black.do("seek", rules=rules, **terms)
        await black.expect("started")
        return white, black, (await white.expect("started"))["game"]

    async def http(self, path, method="GET", headers=None):
        return await asyncio.to_thread(fetch, self.url, path, method, headers)

    async def get(self, path):
        status, _, body = await self.http(path)
        assert status == 200, body
        return json.loads(body)

    async def metrics(self):
        return await asyncio.to_thread(read_metrics, self.url)
