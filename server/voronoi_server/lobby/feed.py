"""The lobby as clients see it: the newest of each list, and a few small updates a second."""

from collections.abc import Callable, Mapping
from itertools import islice
from typing import NamedTuple, TypeVar

from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Counts, GameSummary, Lobby, LobbyUpdate, Offer, Player

from ..games.directory import Directory
from ..sessions.packets import Packet
from ..sessions.presence import Presence
from ..sessions.session import Session
from .offer_index import OfferIndex

SHOWN = 50
UPDATE_SECONDS = 0.25
_CROWD = 250  # each time that this many more subscribe, updates come a beat less often

_T = TypeVar("_T")


class _View(NamedTuple):
    counts: Counts
    players: dict[str, Player]
    seeks: dict[str, Offer]
    games: dict[str, GameSummary]


class _Audience(NamedTuple):
    """The subscribers who see the same arenas, and the view that they all have."""

    sessions: set[Session]
    sent: _View


class Feed:
    def __init__(self, presence: Presence, index: OfferIndex, directory: Directory) -> None:
        self._presence, self._index, self._directory = presence, index, directory
        self._audiences: dict[frozenset[str], _Audience] = {}
        self._summaries: dict[frozenset[str], dict[str, GameSummary]] = {}
        self._beats = 0

    def lobby(self, arenas: frozenset[str], session: Session | None = None) -> Lobby:
        audience = self._audiences.get(arenas)
        # A subscriber starts from the view that the next update will be measured against.
        view = audience.sent if audience and session in audience.sessions else self._look(arenas)
        return Lobby(
            counts=view.counts,
            players=list(view.players.values()),
            seeks=list(view.seeks.values()),
            games=list(view.games.values()),
        )

    def subscribe(self, session: Session) -> None:
        if (arenas := session.arenas.seen) not in self._audiences:
            self._audiences[arenas] = _Audience(set(), self._look(arenas))
        self._audiences[arenas].sessions.add(session)

    def unsubscribe(self, session: Session) -> None:
        self._leave(session, session.arenas.seen)

    def widen(self, session: Session, before: frozenset[str]) -> None:
        """A session sees more arenas than `before`."""
        if old := self._leave(session, before):
            self.subscribe(session)
            session.send(_update(old, self._audiences[session.arenas.seen].sent))

    def push(self) -> None:
        self._beats += 1
        crowd = sum(len(audience.sessions) for audience in self._audiences.values())
        if self._beats % (1 + crowd // _CROWD):
            return
        for arenas, (sessions, old) in list(self._audiences.items()):
            if (new := self._look(arenas)) != old:
                self._audiences[arenas] = _Audience(sessions, new)
                packet = _update(old, new)
                for session in sessions:
                    session.send(packet)

    def _leave(self, session: Session, arenas: frozenset[str]) -> _View | None:
        """The view that it has, if it was subscribed."""
        audience = self._audiences.get(arenas)
        if audience is None or session not in audience.sessions:
            return None
        audience.sessions.remove(session)
        if not audience.sessions:
            del self._audiences[arenas]
        return audience.sent

    def _look(self, arenas: frozenset[str]) -> _View:
        online, seeks, games = self._presence.online, self._index.seeks, self._directory.games
        known = self._summaries.get(arenas, {})
        summaries = self._summaries[arenas] = {
            started.game: known.get(started.game) or GameLog(started).summary()
            for started in _newest(games, lambda started: started.rules.arena in arenas)
        }
        return _View(
            Counts(players=len(online), seeks=len(seeks), games=len(games)),
            self._presence.house | {player.name: player for player in _newest(online)},
            {offer.id: offer for offer in _newest(seeks, lambda it: it.rules.arena in arenas)},
            summaries,
        )


def _newest(entries: dict[str, _T], is_shown: Callable[[_T], bool] | None = None) -> list[_T]:
    return list(islice(filter(is_shown, reversed(entries.values())), SHOWN))[::-1]


def _update(old: _View, new: _View) -> Packet:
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
    return [entry for key, entry in new.items() if old.get(key) != entry]
