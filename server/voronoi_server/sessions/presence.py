"""Who is online, here and on other nodes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from voronoi_protocol.messages import Challenged, Message, Offer, Player, Rated
from voronoi_protocol.names import name_key

from .arenas import BASE
from .packets import Packet
from .session import Session

HERE = ""
"""This node, in place of another's id."""


class OnlinePlayer(NamedTuple):
    player: Player
    max_games: int | None
    former_name: str | None = None
    arenas: frozenset[str] = BASE.played
    """Those that any of their connections plays."""


class Presence:
    def __init__(self) -> None:
        self.online: dict[str, Player] = {}
        """By `name_key`, in order of arrival."""
        self.house: dict[str, Player] = {}
        self.on_change: Callable[[str], None] = lambda name: None
        """Called when a player's presence on this node changes."""
        self.on_come_or_go: Callable[[str], None] = lambda name: None
        """Called when a player's first connection opens, or their last is known to have closed."""
        self.on_announce: Callable[[Rated], None] = lambda event: None
        self._sessions: dict[str, list[Session]] = {}
        self._nodes: dict[str, dict[str, OnlinePlayer]] = {HERE: {}}
        self._claimed: dict[str, str] = {}
        """Who answers for a guest's name, having been that guest."""
        self._former: dict[str, str] = {}

    def find(self, name: str) -> Player | None:
        return self.online.get(name_key(self._claimed.get(name, name)))

    def sessions(self, name: str) -> Sequence[Session]:
        """A player's connections to this node."""
        own = self._sessions.get(name, ())
        if name in self._claimed:
            return [*own, *self._sessions.get(self._claimed[name], ())]
        return own

    def playing(self, name: str, arena: str) -> list[Session]:
        """Those of a player's connections to this node that play in an arena."""
        return [session for session in self.sessions(name) if arena in session.arenas.played]

    def plays(self, name: str, arena: str) -> bool:
        """Whether a player has such a connection to any node."""
        names, nodes = (name, self._claimed.get(name, name)), list(self._nodes.values())
        found = (present.get(each) for present in nodes for each in names)  # a thread asks too
        return any(online and arena in online.arenas for online in found)

    def on(self, node: str) -> dict[str, OnlinePlayer]:
        return self._nodes.get(node, {})

    def max_games(self, name: str) -> int | None:
        """The least that any of the player's connections allows."""
        least = None
        for present in self._nodes.values():
            if name in present and (most := present[name].max_games):
                least = min(most, least or most)
        return least

    def tell(self, name: str, arena: str, message: Message) -> None:
        packet = Packet(message)
        for session in self.sessions(name):
            if arena in session.arenas.seen:
                session.send(packet)

    def challenge(self, name: str, offer: Offer) -> None:
        packet = Packet(Challenged(offer=offer))
        for session in self.playing(name, offer.rules.arena):
            session.send(packet)

    def announce(self, event: Rated) -> None:
        """Tell its player, on whichever nodes they are."""
        self.tell(event.result.name, event.result.arena, event)
        self.on_announce(event)

    def add(self, session: Session) -> None:
        self._sessions.setdefault(session.player.name, []).append(session)
        self.recount(session.player.name)

    def remove(self, session: Session) -> None:
        self._sessions[session.player.name].remove(session)
        self.recount(session.player.name)

    def note(self, node: str, name: str, online: OnlinePlayer | None) -> None:
        """Record that a player is on a node, or has left it."""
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
                self.on_come_or_go(each)

    def forget(self, node: str, name: str) -> None:
        """Nothing says any longer that a player is on a node."""
        self.on(node).pop(name, None)
        if node != HERE and not self.on(node):
            self._nodes.pop(node, None)
        if not any(name in present for present in self._nodes.values()):
            self.online.pop(name_key(name), None)
            self._claimed.pop(self._former.pop(name, ""), None)
            self.house.pop(name, None)

    def recount(self, name: str) -> None:
        if sessions := self._sessions[name]:
            most = min((s.max_games for s in sessions if s.max_games), default=None)
            arenas = BASE.played.union(*(session.arenas.played for session in sessions))
            last = sessions[-1]
            self.note(HERE, name, OnlinePlayer(last.player, most, last.former_name, arenas))
        else:
            del self._sessions[name]
            self.note(HERE, name, None)
        self.on_change(name)
