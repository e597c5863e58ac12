"""SIGKILL, again and again, for a lone server and for a cluster's nodes, while games go on."""

import asyncio
import logging
import os
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, ExitStack, asynccontextmanager, suppress
from pathlib import Path
from random import Random
from subprocess import PIPE
from typing import IO, Annotated

import psutil

from tests.support.processes import free_port
from voronoi_client.loadtest import Plan, Report, run
from voronoi_client.loadtest.temporary import LOAD_TEST_FLAGS
from voronoi_client.online.task_group import task_group
from voronoi_protocol import Rules

from .cluster import start_services
from .servers import Running
from .targets import Concurrency, Unmeasurable, check_target, int_option

MOST_CLUSTER_STALL_SECONDS = 5

_LOSSES = "lost_move", "differing_move"
_THINK_SECONDS = 0.04
_DISCONNECT_CHANCE = 0.02  # a dropped client tries the next node, so a new node gets players
_MAX_DELAY_SECONDS = 0.2
_TIMEOUT_SECONDS = 30


class _Node:
    """A server that keeps its port and its database when it is started again."""

    server: Running

    def __init__(self, url: str, restarter: asyncio.subprocess.Process) -> None:
        self.url, self._restarter = url, restarter

    async def start(self) -> None:
        assert self._restarter.stdin and self._restarter.stdout
        self._restarter.stdin.write(b"\n")
        try:
            async with asyncio.timeout(_TIMEOUT_SECONDS):
                pid = int(await self._restarter.stdout.readline())
                await self._restarter.stdout.readline()  # it is listening
        except (TimeoutError, ValueError):
            raise Unmeasurable("A server did not start.") from None
        self.server = Running(self.url, psutil.Process(pid))

    async def wait_for_metric(self, metric: str, least: int) -> None:
        now = asyncio.get_running_loop().time
        deadline = now() + _TIMEOUT_SECONDS
        while await self.server.metric(metric) < least:
            if now() > deadline:
                raise TimeoutError
            await asyncio.sleep(0.03)


async def kills(
    times: Annotated[int, int_option("Kills of the lone server, and as many of nodes.")] = 200,
    concurrency: Concurrency = 10,
    seed: Annotated[int, int_option("For the moments, the victims and the moves.", 0)] = 1,
) -> bool:
    """Acknowledged moves lost, and the longest stall, when servers are killed at random moments."""
    logging.getLogger("voronoi_client").setLevel(logging.ERROR)  # every player would log every kill
    with ExitStack() as stack:
        postgres, redis = start_services(stack)
        file = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "voronoi.db"
        services = {
            "a lone server": (1, ["--database", str(file)]),
            "a cluster": (2, ["--database", postgres.new_database(), "--redis", redis.url]),
        }
        async with task_group() as tasks:
            runs = {
                name: tasks.create_task(_kill_under_load(count, flags, times, concurrency, seed))
                for name, (count, flags) in services.items()
            }
    met = [_print_verdicts(name, *task.result()) for name, task in runs.items()]
    stall = runs["a cluster"].result()[0].longest_pause_ms / 1000
    return check_target("a cluster's longest stall, in s", stall, MOST_CLUSTER_STALL_SECONDS) & all(
        met
    )


@asynccontextmanager
async def _node(flags: list[str], log: IO[str]) -> AsyncIterator[_Node]:
    """Start a server that can be restarted on the same port, and yield it."""
    port, script = str(free_port()), Path(__file__).with_name("restarter.py")
    env = {name: value for name, value in os.environ.items() if not name.startswith("VORONOI_")}
    command = sys.executable, "-P", str(script), "--port", port, *LOAD_TEST_FLAGS, *flags
    restarter = await asyncio.create_subprocess_exec(
        *command, stdin=PIPE, stdout=PIPE, stderr=log, env=env
    )
    assert restarter.stdin
    try:
        node = _Node(f"http://127.0.0.1:{port}", restarter)
        await node.start()
        yield node
    finally:
        restarter.stdin.close()
        await restarter.wait()


async def _kill_under_load(
    count: int, flags: list[str], times: int, concurrency: int, seed: int
) -> tuple[Report, int, str]:
    """Kill servers during a load test. Return its report, the number of kills, and their log."""
    async with AsyncExitStack() as stack:
        log = stack.enter_context(tempfile.TemporaryFile("a+"))  # noqa: SIM115
        nodes = [await stack.enter_async_context(_node(flags, log)) for _ in range(count)]
        plan = Plan(
            server=[node.url for node in nodes],
            rules=Rules("circle", 6),
            duration=86_400,
            concurrency=concurrency,
            think=_THINK_SECONDS,
            disconnects=_DISCONNECT_CHANCE if count > 1 else 0,
            rated=True,
            seed=seed,
        )
        rng, stop, done = Random(seed), asyncio.Event(), 0
        async with task_group() as tasks:
            load = tasks.create_task(run(plan, stop=stop))
            with suppress(TimeoutError):
                while done < times:
                    await _kill_one(nodes, concurrency, rng)
                    done += 1
            stop.set()
        if done < times and not load.result().errors:
            raise Unmeasurable(f"Play stopped after {done} kills.")
        log.seek(0)
        return load.result(), done, log.read()


async def _kill_one(nodes: list[_Node], games: int, rng: Random) -> None:
    """Kill a random node once it is busy, and restart it once the others have its players."""
    victim, players = rng.choice(nodes), 2 * games
    await victim.wait_for_metric("players", players if len(nodes) == 1 else max(1, players // 5))
    await victim.wait_for_metric("moves", games)
    await asyncio.sleep(rng.uniform(0, _MAX_DELAY_SECONDS))
    victim.server.process.kill()
    for survivor in set(nodes) - {victim}:
        await survivor.wait_for_metric("players", players)
    await victim.start()


def _print_verdicts(name: str, report: Report, times: int, log: str) -> bool:
    """Print one service's figures and errors, and return whether it met its targets."""
    print(
        f"{name}: {times} kills, {report.moves} acknowledged moves in {report.checked} games, "
        f"{report.reconnects} reconnects, longest stall {report.longest_pause_ms / 1000:.2f} s"
    )
    for code, example in report.examples.items():
        print(f"  {report.errors_by_code[code]} {code}: {example}")
    if "Traceback" in log:
        print(log[log.index("Traceback") :][:3000])
    lost = sum(report.errors_by_code.get(code, 0) for code in _LOSSES)
    faults = report.errors - lost + log.count("Traceback")
    intact = check_target(f"{name}, acknowledged moves lost", lost, 0)
    return check_target(f"{name}, other faults", faults, 0) and intact
