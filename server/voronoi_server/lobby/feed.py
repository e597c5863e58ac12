"""The lobby as clients see it: the newest players, seeks and games, and periodic updates."""

from collections.abc import Callable, Mapping
from itertools import islice
from typing import NamedTuple, TypeVar

from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Counts, GameSummary, Lobby, LobbyUpdate, Offer, Player

from ..games.directory import GameDirectory
from ..sessions.packets import Packet
from ..sessions.presence import Presence
from ..sessions.session import Session
from .offer_index import OfferIndex

MAX_SHOWN = 50
UPDATE_SECONDS = 0.25
_SUBSCRIBERS_PER_SLOWDOWN = 250  # each group of this size adds UPDATE_SECONDS between updates

_T = TypeVar("_T")


class _Snapshot(NamedTuple):
    counts: Counts
    players: dict[str, Player]
    seeks: dict[str, Offer]
    games: dict[str, GameSummary]


class _Audience(NamedTuple):
    """The subscribers who see the same arenas, and the snapshot that they were last sent."""

    sessions: set[Session]
    sent: _Snapshot


class LobbyFeed:
    def __init__(self, presence: Presence, index: OfferIndex, directory: GameDirectory) -> None:
        self._presence, self._index, self._directory = presence, index, directory
        self._audiences: dict[frozenset[str], _Audience] = {}
        self._summaries: dict[frozenset[str], dict[str, GameSummary]] = {}
        self._ticks = 0

    def lobby(self, arenas: frozenset[str], session: Session | None = None) -> Lobby:
        """Return the lobby's counts, players, seeks and games in some arenas.

        A subscribed `session` gets the state last sent to it, on which its next update builds.
        """
        audience = self._audiences.get(arenas)
        # The next update is the difference from that snapshot, so a subscriber must start from it.
        sent = audience.sent if audience and session in audience.sessions else None
        view = sent or self._snapshot(arenas)
        return Lobby(
            counts=view.counts,
            players=list(view.players.values()),
            seeks=list(view.seeks.values()),
            games=list(view.games.values()),
        )

    def subscribe(self, session: Session) -> None:
        if (arenas := session.arenas.seen) not in self._audiences:
            self._audiences[arenas] = _Audience(set(), self._snapshot(arenas))
        self._audiences[arenas].sessions.add(session)

    def unsubscribe(self, session: Session) -> None:
        self._remove_subscriber(session, session.arenas.seen)

    def change_arenas(self, session: Session, before: frozenset[str]) -> None:
        """Send a lobby subscriber what its newly opted-in arenas add, and subscribe it to them.

        `before` are the arenas that it saw until now.
        """
        if old := self._remove_subscriber(session, before):
            self.subscribe(session)
            session.send(_update_packet(old, self._audiences[session.arenas.seen].sent))

    def push(self) -> None:
        """Send subscribers what has changed in the lobby, less often the more of them there are."""
        self._ticks += 1
        subscribers = sum(len(audience.sessions) for audience in self._audiences.values())
        if self._ticks % (1 + subscribers // _SUBSCRIBERS_PER_SLOWDOWN):
            return
        for arenas, (sessions, old) in list(self._audiences.items()):
            if (new := self._snapshot(arenas)) != old:
                self._audiences[arenas] = _Audience(sessions, new)
                packet = _update_packet(old, new)
                for session in sessions:
                    session.send(packet)

    def _remove_subscriber(self, session: Session, arenas: frozenset[str]) -> _Snapshot | None:
        """Unsubscribe a session, and return its last snapshot, or None if it was not subscribed."""
        audience = self._audiences.get(arenas)
        if audience is None or session not in audience.sessions:
            return None
        audience.sessions.remove(session)
        if not audience.sessions:
            del self._audiences[arenas]
        return audience.sent

    def _snapshot(self, arenas: frozenset[str]) -> _Snapshot:
        """Return the lobby's counts, and its newest players, seeks and games in some arenas."""
        online, seeks, games = self._presence.online, self._index.seeks, self._directory.games
        known = self._summaries.get(arenas, {})
        summaries = self._summaries[arenas] = {
            started.game: known.get(started.game) or GameLog(started).summary()
            for started in _newest(games, lambda started: started.rules.arena in arenas)
        }
        return _Snapshot(
            Counts(players=len(online), seeks=len(seeks), games=len(games)),
            self._presence.house | {player.name: player for player in _newest(online)},
            {offer.id: offer for offer in _newest(seeks, lambda it: it.rules.arena in arenas)},
            summaries,
        )


def _newest(entries: dict[str, _T], is_shown: Callable[[_T], bool] | None = None) -> list[_T]:
    """Return the last `MAX_SHOWN` values that pass a filter, oldest first."""
    return list(islice(filter(is_shown, reversed(entries.values())), MAX_SHOWN))[::-1]


def _update_packet(old: _Snapshot, new: _Snapshot) -> Packet:
    """Build the message with the differences between two snapshots of the lobby."""
    update = LobbyUpdate(
        counts=new.counts,
        players=_changed(old.players, new.players),
        seeks=_changed(old.seeks, new.seeks),
        games=_changed(old.games, new.games),
        players_gone=[name for name in old.players if name not in new.players],
        seeks_gone=[id for id in old.seeks if id not in new.seeks],
        games_gone=[id for id in old.games if id not in new.games],
    )
    return Packet(update)


def _changed(old: Mapping[str, _T], new: Mapping[str, _T]) -> list[_T]:
    """Return the values of `new` that are absent from `old`, or differ there."""
    return [entry for key, entry in new.items() if old.get(key) != entry]
