"""How long a server's event loop is held, as seen by a process that does nothing but ping it.

Run as a script, it answers each line of its input with the worst delay since the line before.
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

BYSTANDER_ADDRESS = "127.0.0.2"
"""The source address of clients that are not part of a load."""

_GAP_SECONDS = 0.002


class WorstDelay(NamedTuple):
    """The longest delays of some pings, in ms.

    A pause is a round trip, less what the machine's other work added to it.
    """

    pause: float = 0
    round_trip: float = 0


@asynccontextmanager
async def start_prober(url: str, pid: int) -> AsyncIterator[Callable[[], Awaitable[WorstDelay]]]:
    """Start pinging a server, and yield a function for the worst delay since its last call."""
    command = sys.executable, "-P", __file__, url, str(pid)
    child = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
    assert child.stdin and child.stdout
    questions, answers = child.stdin, child.stdout

    async def worst() -> WorstDelay:
        questions.write(b"\n")
        pause, round_trip = map(float, (await answers.readline()).split())
        return WorstDelay(pause, round_trip)

    try:
        await worst()
        yield worst
    finally:
        questions.close()
        await child.wait()


def thread_times(pid: int) -> dict[str, tuple[float, float]]:
    """Return, for each thread of a process, its ms of running and of waiting for a core."""
    times = {}
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):
            ran, waited, _ = (thread / "schedstat").read_bytes().split()
            times[thread.name] = int(ran) / 1e6, int(waited) / 1e6
    return times


def _probe(url: str, pid: int) -> None:
    """Ping a server every 2 ms, and print the worst delay for each line of standard input."""
    uri = parse_uri(f"{url.replace('http', 'ws', 1)}/ws")
    link = socket.create_connection((uri.host, uri.port), source_address=(BYSTANDER_ADDRESS, 0))
    protocol = ClientProtocol(uri)

    def exchange() -> None:
        """Send the pending data, and block until the server's answer has come."""
        link.sendall(b"".join(protocol.data_to_send()))
        while data := link.recv(2**16):
            protocol.receive_data(data)
            if any(
                type(e) is not Frame or e.opcode is Opcode.TEXT for e in protocol.events_received()
            ):
                return
        sys.exit("The server has closed the prober's connection.")

    def ping() -> WorstDelay:
        protocol.send_text(b'{"type":"ping"}')
        before, began = thread_times(pid), _running_clock_ms()
        started = time.monotonic()
        exchange()
        round_trip = (time.monotonic() - started) * 1000
        span, after = _running_clock_ms() - began, thread_times(pid)
        ran, waited = (
            [times[k] - before.get(thread, (0, 0))[k] for thread, times in after.items()]
            for k in (0, 1)
        )
        return WorstDelay(min(span, max(span - sum(waited), *ran)), round_trip)

    protocol.send_request(protocol.connect())
    exchange()
    protocol.send_text(b'{"type":"hello"}')
    exchange()
    worst = WorstDelay()
    while True:
        has_request = select.select([sys.stdin], [], [], _GAP_SECONDS)[0]
        worst = WorstDelay(*map(max, worst, ping()))
        if has_request:
            if not sys.stdin.readline():
                return
            print(*worst, flush=True)
            worst = WorstDelay()


def _running_clock_ms() -> float:
    """Read a clock that stands still while this process waits for a core."""
    while True:
        waited = _core_wait_ms()
        now = time.monotonic()
        if _core_wait_ms() == waited:
            return now * 1000 - waited


def _core_wait_ms() -> float:
    """Return how long this process has waited for a core in all."""
    return int(Path("/proc/self/schedstat").read_bytes().split()[1]) / 1e6


if __name__ == "__main__":
    _probe(sys.argv[1], int(sys.argv[2]))
