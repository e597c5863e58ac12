"""The clock that all nodes share, and the record of when the service was down.

Each node writes a heartbeat to the database every second. A gap between heartbeats is an outage,
whatever caused it: a crash, a frozen process, a full disk. Nothing is ruled without a recent
heartbeat, so a game is always refunded before a player can lose on time.
"""

import asyncio
import logging
from collections.abc import Callable
from time import monotonic

from ..errors import StoreError, Unavailable
from ..storage import uptime
from ..storage.database import Database

log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 1.0
_OUTAGE_GAP_MS = 2500
_MAX_DRIFT_MS = 20


class ServiceTime:
    def __init__(self, db: Database, on_incarnation: Callable[[str], None]) -> None:
        self.outages: list[uptime.Outage] = []
        self.on_outage: list[Callable[[], None]] = []
        self.incarnation: str | None = None
        self.fresh_until = 0
        """The time until which the last heartbeat allows rulings."""
        self.fault: str | None = None
        """Why the database cannot be written to, or None while it can."""
        self._db, self._on_incarnation = db, on_incarnation
        self._offset = 0.0
        self._heartbeat_at = 0
        self._last_incarnation: str | None = None
        self._failures = int(not db.shared)  # a lone server that starts was down, however briefly
        self._heartbeat_task: asyncio.Task[bool] | None = None

    def now(self) -> int:
        """Return the database's time in milliseconds since 1970, estimated without a query."""
        return int(monotonic() * 1000 + self._offset)

    @property
    def is_up(self) -> bool:
        """Whether the database is accepting writes, as a recent heartbeat has shown."""
        return not self.fault and self.now() <= self.fresh_until

    @property
    def is_cut_off(self) -> bool:
        """Whether the database has been failing for long enough to count as an outage."""
        return self.fault is not None and self.now() > self._heartbeat_at + _OUTAGE_GAP_MS

    def mark_outage(self) -> None:
        """Count the time since the last heartbeat as an outage, however short, after a failure."""
        self._failures += 1
        self.fresh_until = 0

    async def heartbeat(self) -> bool:
        """Write a heartbeat, and return whether that worked. Concurrent callers share one."""
        if self._heartbeat_task is None or self._heartbeat_task.done():
            self._heartbeat_task = asyncio.create_task(self._try_heartbeat())
        return await asyncio.shield(self._heartbeat_task)

    async def stop(self) -> None:
        """Wait for any heartbeat that is being written."""
        if self._heartbeat_task:
            await self._heartbeat_task

    async def _try_heartbeat(self) -> bool:
        """Write a heartbeat and return whether that worked, logging a loss or return of service."""
        try:
            await self._write_heartbeat()
        except StoreError as error:
            if isinstance(error, Unavailable):
                if self.fault is None:
                    log.error("the database is unavailable", extra={"cause": str(error)})
                self.fault = str(error)
                self.mark_outage()
            return False
        if self.fault is not None:
            log.info("the database is back")
        self.fault = None
        return True

    async def _write_heartbeat(self) -> None:
        """Store a heartbeat in the database, with any outage since the previous one.

        Run the `on_outage` callbacks if the outages have changed or the database was replaced.
        """
        await self._sync_clock()
        now = self.now()  # taken first, so that a pause from here on cannot look like an outage
        last = await uptime.last_heartbeat(self._db)
        write, failures = [uptime.heartbeat(now)], self._failures
        if last is not None and last < now and (failures or now - last > _OUTAGE_GAP_MS):
            write.append(uptime.outage(last, now))
        await self._db.write(write)
        known, recent = self.outages, await uptime.recent_outages(self._db)
        # One that ends in the future was recorded before the clock was set back.
        self.outages = [outage for outage in recent if outage[1] <= self.now() + _OUTAGE_GAP_MS]
        self._heartbeat_at = now
        self._failures -= failures  # any since then are for the next heartbeat
        self.fresh_until = 0 if self._failures else now + _OUTAGE_GAP_MS
        # A replaced database may hold a heartbeat from a clock that was ahead, and so show no gap.
        was_replaced = self._last_incarnation not in (None, self.incarnation)
        self._last_incarnation = self.incarnation
        if self.outages != known or was_replaced:
            for listener in self.on_outage:
                listener()

    async def _sync_clock(self) -> None:
        """Align this node's clock with the database's, and detect a restarted or restored one.

        The database's time is read between two local readings, which bound the offset.
        """
        before = monotonic() * 1000
        stored, incarnation = await self._db.read_clock()
        low, high = stored - monotonic() * 1000, stored - before
        if not low - _MAX_DRIFT_MS <= self._offset <= high + _MAX_DRIFT_MS:
            self._offset = (low + high) / 2
        if incarnation != self.incarnation:
            if self.incarnation is not None:
                log.warning("the database was restarted, replaced or restored")
                self.mark_outage()
            self.incarnation = incarnation
            self._on_incarnation(incarnation)
