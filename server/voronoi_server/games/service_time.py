"""The one time that all nodes go by, and the record of when the service was down.

Each node writes a beat to the store every second. A gap between beats is an outage, whatever
caused it: a crash, a frozen process, a full disk. Nothing is ruled on a stale beat, so a game is
always refunded before a flag can fall.
"""

import asyncio
import logging
from collections.abc import Callable
from time import monotonic

from ..errors import StoreError, Unavailable
from ..storage import uptime
from ..storage.database import Database

log = logging.getLogger(__name__)

BEAT_SECONDS = 1.0
_GAP_MS = 2500
_DRIFT_MS = 20


class ServiceTime:
    def __init__(self, db: Database) -> None:
        self.outages: list[uptime.Outage] = []
        self.on_outage: list[Callable[[], None]] = []
        self.incarnation: str | None = None
        self.on_incarnation: Callable[[str], None] = lambda incarnation: None
        self.steady_until = 0
        self.fault: str | None = None
        """Why the store cannot be written, while it cannot."""
        self._db = db
        self._offset = 0.0
        self._beaten_at = 0
        self._beaten_in: str | None = None
        self._doubts = int(not db.shared)  # a lone server that starts was down, however briefly
        self._beating: asyncio.Task[bool] | None = None

    def now(self) -> int:
        return int(monotonic() * 1000 + self._offset)

    @property
    def is_cut_off(self) -> bool:
        """Whether the store has failed this node for as long as an outage takes to show."""
        return self.fault is not None and self.now() > self._beaten_at + _GAP_MS

    def doubt(self) -> None:
        """A write has failed, so the time since the last beat is an outage however short."""
        self._doubts += 1
        self.steady_until = 0

    async def beat(self) -> bool:
        """Prove that the service is up, or return False. Callers at one time share a beat."""
        if self._beating is None or self._beating.done():
            self._beating = asyncio.create_task(self._try_beat())
        return await asyncio.shield(self._beating)

    async def stop(self) -> None:
        if self._beating:
            await self._beating

    async def _try_beat(self) -> bool:
        try:
            await self._beat()
        except StoreError as error:
            if isinstance(error, Unavailable):
                if self.fault is None:
                    log.error("the database is unavailable", extra={"cause": str(error)})
                self.fault = str(error)
                self.doubt()
            return False
        if self.fault is not None:
            log.info("the database is back")
        self.fault = None
        return True

    async def _beat(self) -> None:
        await self._set_clock()
        now = self.now()  # taken first, so that a pause from here on cannot look like an outage
        last = await uptime.last_beat(self._db)
        write, doubts = [uptime.beat(now)], self._doubts
        if last is not None and last < now and (doubts or now - last > _GAP_MS):
            write.append(uptime.outage(last, now))
        await self._db.write(write)
        known, recent = self.outages, await uptime.recent_outages(self._db)
        # One that ends in the future was recorded before the clock was set back.
        self.outages = [outage for outage in recent if outage[1] <= self.now() + _GAP_MS]
        self._beaten_at = now
        self._doubts -= doubts  # any that arose meanwhile are for the next beat
        self.steady_until = 0 if self._doubts else now + _GAP_MS
        # A store that was replaced may have a beat from a clock that was ahead, and so no gap.
        was_replaced = self._beaten_in not in (None, self.incarnation)
        self._beaten_in = self.incarnation
        if self.outages != known or was_replaced:
            for listener in self.on_outage:
                listener()

    async def _set_clock(self) -> None:
        """The store's time was read between two moments, which bounds the offset."""
        before = monotonic() * 1000
        stored, incarnation = await self._db.read_clock()
        least, most = stored - monotonic() * 1000, stored - before
        if not least - _DRIFT_MS <= self._offset <= most + _DRIFT_MS:
            self._offset = (least + most) / 2
        if incarnation != self.incarnation:
            if self.incarnation is not None:
                log.warning("the database was restarted, replaced or restored")
                self.doubt()
            self.incarnation = incarnation
            self.on_incarnation(incarnation)
