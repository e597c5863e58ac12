"""One process's share of a load test: play, then check."""

import asyncio
from collections.abc import Awaitable, Callable
from time import monotonic, thread_time

from voronoi_protocol import VoronoiError

from ..online.client import Client
from .audit import Audit
from .entrance import Entrance
from .lanes import Lanes
from .patience import within
from .plan import Share
from .tally import Progress, Tally

_PULSE_SECONDS = 0.02


class Generator:
    def __init__(self, share: Share) -> None:
        self._share, self._plan, self._tally = share, share.plan, Tally()
        self._entrance = Entrance(share, self._tally)
        self._lanes = Lanes(share, self._entrance, self._tally)

    def progress(self) -> Progress:
        return self._tally.progress()

    def stop(self) -> None:
        self._lanes.stop()

    async def run(self, until_all_have_played: Callable[[], Awaitable[object]]) -> Tally:
        """The check waits for the other processes, whose timings it would spoil."""
        try:
            reader = await self._entrance.first_contact(self._share.lanes.start)
            await self._play()
            await until_all_have_played()
            await self._check(reader)
        finally:
            await self._entrance.close()
        return self._tally

    async def _play(self) -> None:
        plan, tally, loop = self._plan, self._tally, asyncio.get_running_loop()
        tally.began, cpu = monotonic(), thread_time()
        pulse = asyncio.create_task(self._take_pulse())
        bell = loop.call_later(plan.duration, self.stop) if plan.duration else None
        limit = (plan.duration or 0) + plan.time_limit
        try:
            async with asyncio.timeout(limit):
                await self._lanes.run()
        except TimeoutError:
            tally.fault("time_limit", f"Play was cut off after {limit:g} s.")
        finally:
            pulse.cancel()
            if bell:
                bell.cancel()
        tally.ended, tally.cpu = monotonic(), thread_time() - cpu

    async def _take_pulse(self) -> None:
        """How late a timer fires is how long a reply would lie unread in this process."""
        while True:
            due = monotonic() + _PULSE_SECONDS
            await asyncio.sleep(_PULSE_SECONDS)
            self._tally.loop_lags.append(max(0, monotonic() - due))

    async def _check(self, reader: Client) -> None:
        ledger, tally = self._lanes.play.ledger, self._tally
        audit = Audit(reader, self._plan, ledger, tally)
        try:
            await within(self._plan.time_limit, "check", audit.run(self._lanes.pairs))
        except VoronoiError as error:
            tally.failure(error)
        unchecked = len(ledger) - tally.checked
        tally.fault("unchecked", "A game could not be compared with its record.", unchecked)
