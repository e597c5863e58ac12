"""The lobby as clients see it: the newest of each list, and a few small updates a second."""

from collections.abc import Mapping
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


class Feed:
    def __init__(self, presence: Presence, index: OfferIndex, directory: Directory) -> None:
        self.subscribers: set[Session] = set()
        self._presence, self._index, self._directory = presence, index, directory
        self._sent = _View(Counts(players=0, seeks=0, games=0), {}, {}, {})
        self._beats = 0

    def lobby(self, session: Session | None = None, subscribe: bool | None = None) -> Lobby:
        if not self.subscribers:
            self._sent = self._look()
        if session and subscribe:
            self.subscribers.add(session)
        elif session and subscribe is not None:
            self.subscribers.discard(session)
        # A subscriber starts from the view that the next update will be measured against.
        view = self._sent if session in self.subscribers or not self.subscribers else self._look()
        return Lobby(
            counts=view.counts,
            players=list(view.players.values()),
            seeks=list(view.seeks.values()),
            games=list(view.games.values()),
        )

    def push(self) -> None:
        self._beats += 1
        if not self.subscribers or self._beats % (1 + len(self.subscribers) // _CROWD):
            return
        old, new = self._sent, self._look()
        if old == new:
            return
        self._sent = new
        update = LobbyUpdate(
            counts=new.counts,
            players=_changed(old.players, new.players),
            seeks=_changed(old.seeks, new.seeks),
            games=_changed(old.games, new.games),
            players_gone=[name for name in old.players if name not in new.players],
            seeks_gone=[id for id in old.seeks if id not in new.seeks],
            games_gone=[id for id in old.games if id not in new.games],
        )
        packet = Packet(update)
        for session in self.subscribers:
            session.send(packet)

    def _look(self) -> _View:
        online, seeks, games = self._presence.online, self._index.seeks, self._directory.games
        known = self._sent.games
        return _View(
            Counts(players=len(online), seeks=len(seeks), games=len(games)),
            self._presence.house | {player.name: player for player in _newest(online)},
            {offer.id: offer for offer in _newest(seeks)},
            {s.game: known.get(s.game) or GameLog(s).summary() for s in _newest(games)},
        )


def _newest(entries: dict[str, _T]) -> list[_T]:
    return list(islice(reversed(entries.values()), SHOWN))[::-1]


def _changed(old: Mapping[str, _T], new: Mapping[str, _T]) -> list[_T]:
    return [entry for key, entry in new.items() if old.get(key) != entry]
