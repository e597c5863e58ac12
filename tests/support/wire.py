"""A client that speaks the JSON protocol by hand, as one in another language would."""

import asyncio
import itertools
import json

from websockets.asyncio.client import connect


class Wire:
    def __init__(self, socket):
        self.socket = socket
        self.heard = []
        self._ids = itertools.count(1)

    @classmethod
    async def open(cls, url, **options):
        address = url.replace("http", "ws", 1) + "/ws"
        return cls(await connect(address, proxy=None, max_size=None, close_timeout=1, **options))

    async def send(self, type, **fields):
        id = next(self._ids)
        await self.socket.send(json.dumps({"type": type, "id": id, **fields}))
        return id

    async def ask(self, type, **fields):
        """The reply, whether or not it is an error."""
        return await self.expect(id=await self.send(type, **fields))

    async def do(self, type, **fields):
        reply = await self.ask(type, **fields)
        assert reply["type"] != "error", reply
        return reply

    async def refusal(self, type, **fields):
        reply = await self.ask(type, **fields)
        assert reply["type"] == "error", reply
        return reply["code"]

    async def expect(self, type=None, **fields):
        """Take the first message with these fields, and keep the others for later."""
        wanted = fields | ({"type": type} if type else {})
        async with asyncio.timeout(30):
            index = 0
            while True:
                if index == len(self.heard):
                    self.heard.append(json.loads(await self.socket.recv()))
                if wanted.items() <= self.heard[index].items():
                    return self.heard.pop(index)
                index += 1

    async def so_far(self, type):
        """Every message of this type that the server had sent by now."""
        await self.do("ping")
        return [message for message in self.heard if message["type"] == type]

    async def close_code(self):
        async with asyncio.timeout(30):
            while self.socket.close_code is None:
                try:
                    await self.socket.recv()
                except Exception:
                    await self.socket.wait_closed()
        return self.socket.close_code
