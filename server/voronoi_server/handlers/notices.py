"""Operators' commands change the store directly. A notice there tells running nodes to look."""

import logging

from ..ids import timed_id
from ..node import Node
from ..storage import uptime
from .dispatcher import Dispatcher

log = logging.getLogger(__name__)

_OVERLAP_MS = 60_000  # a notice's id is made a moment before it can be read


class Notices:
    def __init__(self, node: Node, dispatcher: Dispatcher) -> None:
        self._node, self._dispatcher = node, dispatcher
        self._since = self._first = node.time.now()
        self._seen: set[str] = set()

    async def read(self) -> None:
        node, now = self._node, self._node.time.now()
        since = timed_id(max(self._first, self._since - _OVERLAP_MS))
        notices = await uptime.notices_after(node.db, since)
        for id, kind, subject in notices:
            if id in self._seen:
                continue
            log.info("the operator made a change", extra={kind: subject})
            if kind == "player":
                self._dispatcher.disconnect(subject, "The operator has changed this account.")
            elif kind == "game":
                node.live.note_end(subject)
        self._since, self._seen = now, {id for id, _, _ in notices}
