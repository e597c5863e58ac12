"""Notices: database rows that inform every running node of a change, such as a ban."""

import logging

from websockets.frames import CloseCode

from ..ids import first_id_at
from ..node import Node
from ..sessions.presence import HERE
from ..storage import uptime
from ..storage.deletions import hash_name

log = logging.getLogger(__name__)

_OVERLAP_MS = 60_000  # a notice's id is made a moment before it can be read


class Notices:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._since = self._first = node.time.now()
        self._seen: set[str] = set()

    async def poll(self) -> None:
        """Read the database's new notices to all nodes, and act once on each.

        One disconnects a changed or deleted player, or reports the end of a game or a tournament.
        """
        node, now = self._node, self._node.time.now()
        since = first_id_at(max(self._first, self._since - _OVERLAP_MS))
        notices = await uptime.notices_after(node.db, since)
        for id, kind, subject in notices:
            if id in self._seen:
                continue
            self._seen.add(id)
            if kind == "player":
                log.info("the operator changed an account", extra={kind: subject})
                self._disconnect(subject, "The operator has changed this account.")
            elif kind in ("deleted", "renamed"):
                log.info("an account was %s", kind)
                for name in list(node.presence.players_on(HERE)):
                    if hash_name(name) == subject:
                        self._disconnect(name, f"This account has been {kind}.")
            elif kind == "game":
                log.info("a game was ended from outside", extra={kind: subject})
                node.live.learn_of_end(subject)
            elif kind == "tournament":
                await node.tournaments.announce_end(subject)
        self._since, self._seen = now, {id for id, _, _ in notices}

    def _disconnect(self, name: str, reason: str) -> None:
        """Close all of a player's connections to this node."""
        for session in list(self._node.presence.sessions(name)):
            if session.player.name == name:  # and not one that has claimed a name since
                session.connection.close(CloseCode.POLICY_VIOLATION, reason)
