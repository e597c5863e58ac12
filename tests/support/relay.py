"""A TCP relay on loopback that fails as networks do."""

import asyncio
import threading
from contextlib import suppress


class Relay:
    """`cut_if(data, to_server)` may return "before" or "after" to cut the link at that data."""

    def __init__(self, port):
        self.cut_if = lambda data, to_server: None
        self.cuts = 0
        self.delay = 0
        self.target = port
        self._links = set()
        self._silent = set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._join, "127.0.0.1", 0)
        self.port = self._server.sockets[0].getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    async def __aexit__(self, *error):
        self.close()

    def close(self):
        self._server.close()
        for link in list(self._links):
            self._cut(link)

    def go_silent(self):
        """Drop all traffic on today's links, and close nothing."""
        self._silent |= self._links

    def _cut(self, link):
        self._links.discard(link)
        for writer in link:
            writer.close()

    async def _join(self, from_client, to_client):
        try:
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self.target)
        except OSError:
            to_client.close()
            return
        link = to_client, to_server
        self._links.add(link)
        await asyncio.gather(
            self._pump(link, from_client, to_server, True),
            self._pump(link, from_server, to_client, False),
        )

    async def _pump(self, link, reader, writer, to_server):
        with suppress(OSError):
            while (data := await reader.read(65536)) and link in self._links:
                if link in self._silent:
                    continue
                if self.delay:
                    await asyncio.sleep(self.delay)
                cut = self.cut_if(data, to_server)
                if cut != "before":
                    writer.write(data)
                if cut:
                    self.cuts += 1
                    break
        if link not in self._silent:
            self._cut(link)


class Alias:
    """A port that stands for a host's name: as with DNS, open links stay where they were.

    It has a thread of its own, so it works while the test's loop waits for a process.
    """

    def __init__(self, port):
        self._relay = Relay(port)
        self._ready, self._done = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), daemon=True)

    def __enter__(self):
        self._thread.start()
        assert self._ready.wait(30)
        self.port = self._relay.port
        return self

    def __exit__(self, *error):
        self._done.set()
        self._thread.join(30)

    def point_at(self, port):
        self._relay.target = port

    async def _serve(self):
        async with self._relay:
            self._ready.set()
            await asyncio.to_thread(self._done.wait)
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})
