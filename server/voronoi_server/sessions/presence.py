"""Who is online, here and on other nodes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from voronoi_protocol.messages import Message, Player, Rated
from voronoi_protocol.names import name_key

from .opt_in import BASE
from .packets import Packet
from .session import Session

HERE = ""
"""The node id that stands for this node."""


class OnlinePlayer(NamedTuple):
    player: Player
    max_games: int | None
    former_name: str | None = None
    arenas: frozenset[str] = BASE.played
    """The arenas that any of the player's connections plays."""


class Presence:
    def __init__(self) -> None:
        self.online: dict[str, Player] = {}
        """The players online on any node, by `name_key`, in order of arrival."""
        self.house: dict[str, Player] = {}
        self.on_change: Callable[[str], None] = lambda name: None
        """Called when a player's presence on this node changes."""
        self.on_connect_or_leave: Callable[[str], None] = lambda name: None
        """Called when a player's first connection opens, or their last is known to have closed."""
        self.on_rating: Callable[[Rated], None] = lambda event: None
        self._sessions: dict[str, list[Session]] = {}
        self._nodes: dict[str, dict[str, OnlinePlayer]] = {HERE: {}}
        self._claimed: dict[str, str] = {}
        """For each former guest name, the claimed name under which that player is online."""
        self._former: dict[str, str] = {}

    def find(self, name: str) -> Player | None:
        """Return the player who is online on any node under a name or a former guest name."""
        return self.online.get(name_key(self._claimed.get(name, name)))

    def sessions(self, name: str) -> Sequence[Session]:
        """Return a player's sessions on this node, also when given their former guest name."""
        own = self._sessions.get(name, ())
        if name in self._claimed:
            return [*own, *self._sessions.get(self._claimed[name], ())]
        return own

    def sessions_playing(self, name: str, arena: str) -> list[Session]:
        """Return a player's sessions on this node that have opted in to playing an arena."""
        return [session for session in self.sessions(name) if arena in session.arenas.played]

    def plays(self, name: str, arena: str) -> bool:
        """Return whether a player has a connection, on any node, that plays an arena."""
        # The nodes are copied to a list, since the compute thread calls this too.
        names, nodes = (name, self._claimed.get(name, name)), list(self._nodes.values())
        found = (present.get(each) for present in nodes for each in names)
        return any(online and arena in online.arenas for online in found)

    def players_on(self, node: str) -> dict[str, OnlinePlayer]:
        """Return the players who are online on one node, by name."""
        return self._nodes.get(node, {})

    def max_games(self, name: str) -> int | None:
        """Return the lowest `max_games` among a player's connections, or None if none set one."""
        least = None
        for present in self._nodes.values():
            if name in present and (most := present[name].max_games):
                least = min(most, least or most)
        return least

    def send(self, name: str, arena: str, message: Message) -> None:
        """Send a message to a player's sessions on this node that can see an arena."""
        packet = Packet(message)
        for session in self.sessions(name):
            if arena in session.arenas.seen:
                session.send(packet)

    def send_rating(self, event: Rated) -> None:
        """Send a rating change to its player, on every node."""
        self.send(event.result.name, event.result.arena, event)
        self.on_rating(event)

    def add(self, session: Session) -> None:
        self._sessions.setdefault(session.player.name, []).append(session)
        self.refresh(session.player.name)

    def remove(self, session: Session) -> None:
        self._sessions[session.player.name].remove(session)
        self.refresh(session.player.name)

    def record(self, node: str, name: str, online: OnlinePlayer | None) -> None:
        """Record that a player is on a node, or with None that they have left it."""
        was_online, former = name_key(name) in self.online, self._former.get(name)
        if online:
            self._nodes.setdefault(node, {})[name] = online
            self.online[name_key(name)] = online.player
            if former := online.former_name:
                self._claimed[former], self._former[name] = name, former
            if online.player.house:
                self.house[name] = online.player
        else:
            self.forget(node, name)
        if was_online != (name_key(name) in self.online):
            for each in filter(None, (name, former)):
                self.on_connect_or_leave(each)

    def forget(self, node: str, name: str) -> None:
        """Remove a player from those online on a node, without running any callback."""
        self.players_on(node).pop(name, None)
        if node != HERE and not self.players_on(node):
            self._nodes.pop(node, None)
        if not any(name in present for present in self._nodes.values()):
            self.online.pop(name_key(name), None)
            self._claimed.pop(self._former.pop(name, ""), None)
            self.house.pop(name, None)

    def refresh(self, name: str) -> None:
        """Recompute a player's online status, arenas and game limit from their sessions here.

        Then run the `on_change` callback.
        """
        if sessions := self._sessions[name]:
            most = min((s.max_games for s in sessions if s.max_games), default=None)
            arenas = BASE.played.union(*(session.arenas.played for session in sessions))
            last = sessions[-1]
            self.record(HERE, name, OnlinePlayer(last.player, most, last.former_name, arenas))
        else:
            del self._sessions[name]
            self.record(HERE, name, None)
        self.on_change(name)
