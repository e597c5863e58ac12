"""`ChildProcess` for asyncio code. Threads do the blocking calls, so any event loop will do."""

import asyncio
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from subprocess import PIPE
from threading import Thread
from typing import IO, Any

from .child import Channel, ChildProcess, Disconnected


class Inbox:
    """The messages that arrive on a channel, queued for the running event loop."""

    def __init__(self, channel: Channel) -> None:
        self._queue: asyncio.Queue[object] = asyncio.Queue()
        self._readers = [_start_thread(self._fill_queue, channel, asyncio.get_running_loop())]

    async def receive(self) -> Any:
        """Wait for the next message, or raise `Disconnected`. Cancelling loses no message."""
        if (message := await self._queue.get()) is Disconnected:
            self._queue.put_nowait(message)
            raise Disconnected
        return message

    def _fill_queue(self, channel: Channel, loop: asyncio.AbstractEventLoop) -> None:
        """Move each message from the channel to the queue, and `Disconnected` after the last."""
        with suppress(Disconnected, RuntimeError):  # the latter if the loop has closed
            try:
                while True:
                    loop.call_soon_threadsafe(self._queue.put_nowait, channel.receive())
            finally:
                loop.call_soon_threadsafe(self._queue.put_nowait, Disconnected)


class AsyncChildProcess(Inbox):
    """A `ChildProcess` that never blocks the event loop, even while the child is frozen.

    `on_stderr` is called, in another thread, with whatever the child writes to standard error.
    """

    def __init__(
        self, target: str, *arguments: object, on_stderr: Callable[[str], None] | None = None
    ) -> None:
        self._child = ChildProcess(target, *arguments, stderr=PIPE if on_stderr else None)
        super().__init__(self._child)
        if on_stderr:
            self._readers.append(_start_thread(_forward, self._child.process.stderr, on_stderr))
        self._sender = ThreadPoolExecutor(1, "voronoi-child")
        self.pid, self.poll = self._child.process.pid, self._child.process.poll

    def send(self, message: object) -> None:
        """Queue a message for the child. It must be picklable, and not be changed afterwards."""
        self._sender.submit(self._child.send, message)

    async def close(self) -> None:
        """Kill the child, and wait until it has exited and all its output has been read."""
        self._child.group.interrupt()  # which unblocks every thread
        closed = asyncio.wrap_future(self._sender.submit(self._join_and_close))
        self._sender.shutdown(wait=False)
        await asyncio.shield(closed)

    def _join_and_close(self) -> None:
        """Wait for the reader threads to finish, and then release the child's resources."""
        for reader in self._readers:
            reader.join()
        self._child.close()


def _forward(pipe: IO[bytes], on_text: Callable[[str], None]) -> None:
    """Pass the text from a pipe to a callback as it arrives, and close the pipe at its end."""
    with pipe:
        while data := os.read(pipe.fileno(), 16384):  # no buffer's lock may be held at exit
            on_text(data.decode(errors="replace"))


def _start_thread(target: Callable[..., None], *arguments: object) -> Thread:
    thread = Thread(target=target, args=arguments, name="voronoi-child", daemon=True)
    thread.start()
    return thread
