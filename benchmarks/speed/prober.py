"""How long a server's event loop is held, as seen by a process that does nothing but ping it.

Run as a script, it answers each line of its input with the worst since the line before.
"""

import asyncio
import select
import socket
import sys
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from subprocess import PIPE
from typing import NamedTuple

from websockets.client import ClientProtocol
from websockets.frames import Frame, Opcode
from websockets.uri import parse_uri

BYSTANDER = "127.0.0.2"
"""The address of those who are not part of a load."""

_GAP_SECONDS = 0.002


class Worst(NamedTuple):
    """In ms. A pause is a round trip, less what the machine's other work added to it."""

    pause: float = 0
    round_trip: float = 0


@asynccontextmanager
async def probing(url: str, pid: int) -> AsyncIterator[Callable[[], Awaitable[Worst]]]:
    command = sys.executable, "-P", __file__, url, str(pid)
    child = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
    assert child.stdin and child.stdout
    questions, answers = child.stdin, child.stdout

    async def worst() -> Worst:
        questions.write(b"\n")
        pause, round_trip = map(float, (await answers.readline()).split())
        return Worst(pause, round_trip)

    try:
        await worst()
        yield worst
    finally:
        questions.close()
        await child.wait()


def thread_times(pid: int) -> dict[str, tuple[float, float]]:
    """For each thread, the ms that Linux has run it, and has kept it waiting for a core."""
    times = {}
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):
            ran, waited, _ = (thread / "schedstat").read_bytes().split()
            times[thread.name] = int(ran) / 1e6, int(waited) / 1e6
    return times


def _probe(url: str, pid: int) -> None:
    uri = parse_uri(f"{url.replace('http', 'ws', 1)}/ws")
    link = socket.create_connection((uri.host, uri.port), source_address=(BYSTANDER, 0))
    protocol = ClientProtocol(uri)

    def exchange() -> None:
        link.sendall(b"".join(protocol.data_to_send()))
        while data := link.recv(2**16):
            protocol.receive_data(data)
            if any(
                type(e) is not Frame or e.opcode is Opcode.TEXT for e in protocol.events_received()
            ):
                return
        sys.exit("The server has closed the prober's connection.")

    def ping() -> Worst:
        protocol.send_text(b'{"type":"ping"}')
        before, began = thread_times(pid), _own_clock()
        started = time.monotonic()
        exchange()
        round_trip = (time.monotonic() - started) * 1000
        span, after = _own_clock() - began, thread_times(pid)
        ran, waited = (
            [times[k] - before.get(thread, (0, 0))[k] for thread, times in after.items()]
            for k in (0, 1)
        )
        return Worst(min(span, max(span - sum(waited), *ran)), round_trip)

    protocol.send_request(protocol.connect())
    exchange()
    protocol.send_text(b'{"type":"hello"}')
    exchange()
    worst = Worst()
    while True:
        is_asked = select.select([sys.stdin], [], [], _GAP_SECONDS)[0]
        worst = Worst(*map(max, worst, ping()))
        if is_asked:
            if not sys.stdin.readline():
                return
            print(*worst, flush=True)
            worst = Worst()


def _own_clock() -> float:
    """In ms. It stands still while this process waits for a core."""
    while True:
        waited = _own_wait()
        now = time.monotonic()
        if _own_wait() == waited:
            return now * 1000 - waited


def _own_wait() -> float:
    return int(Path("/proc/self/schedstat").read_bytes().split()[1]) / 1e6


if __name__ == "__main__":
    _probe(sys.argv[1], int(sys.argv[2]))
