"""The baseline server, which only broadcasts each message to the connections on the same path."""

import asyncio
from collections import defaultdict
from contextlib import suppress

import uvloop
from websockets.asyncio.server import ServerConnection, broadcast, serve
from websockets.exceptions import ConnectionClosed

rooms: defaultdict[str, list[ServerConnection]] = defaultdict(list)


async def relay(socket: ServerConnection) -> None:
    assert socket.request
    room = rooms[socket.request.path]
    room.append(socket)
    with suppress(ConnectionClosed):
        async for message in socket:
            broadcast(room, message)
    room.remove(socket)


async def main() -> None:
    async with serve(relay, "127.0.0.1", 0, compression=None) as server:
        print(f"http://127.0.0.1:{next(iter(server.sockets)).getsockname()[1]}", flush=True)
        await asyncio.Future()


if __name__ == "__main__":
    uvloop.run(main())
