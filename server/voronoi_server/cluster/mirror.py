"""One lobby on many nodes. Each tells the others, in numbered bulletins, what changed at its end.

A node that misses a bulletin asks for the sender's whole state, and one that falls silent is
forgotten with all that it had. None of this is the truth: it only suggests which writes to try.
"""

import asyncio

from pydantic import BaseModel

from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Offer, OfferClosed

from ..games.hall import Hall
from ..ids import random_id
from ..lobby.board import Board
from ..lobby.book import Entry
from ..lobby.matchmaker import Matchmaker
from ..lobby.roster import HERE, Presence, Roster
from .bus import Bus

BEAT_SECONDS = 0.5
_SILENT_BEATS = 6
_GATHER_SECONDS = 0.025  # every node reads every bulletin, so they should be few


class _Posted(BaseModel):
    offer: Offer
    made_at: int
    rating: float | None


class _Bulletin(BaseModel):
    node: str
    number: int
    whole: bool = False
    wanted: list[str] = []
    players: dict[str, Presence | None] = {}
    posted: list[_Posted] = []
    closed: list[OfferClosed] = []
    lapsed: list[str] = []
    used: list[str] = []
    started: list[bytes] = []
    ended: list[str] = []


class Mirror:
    def __init__(
        self, bus: Bus, hall: Hall, roster: Roster, board: Board, matchmaker: Matchmaker
    ) -> None:
        self.node = random_id(8)
        self.peers: dict[str, int] = {}
        """The number of the last bulletin from each."""
        self._bus, self._hall, self._roster = bus, hall, roster
        self._board, self._matchmaker = board, matchmaker
        self._silent: dict[str, int] = {}
        self._next = _Bulletin(node=self.node, number=1)
        self._posted: dict[Entry, None] = {}
        self._timer: asyncio.TimerHandle | None = None
        roster.on_change = self._on_presence
        board.on_post, board.on_close = self._on_post, self._on_close
        board.on_use = self._on_use
        hall.on_create = lambda line: self._draft().started.append(line)
        hall.on_end.append(self._on_end)
        bus.subscribe("lobby", self._receive, self._introduce)

    def beat(self) -> None:
        self._draft()
        for node in list(self._silent):
            self._silent[node] += 1
            if self._silent[node] > _SILENT_BEATS:
                del self._silent[node]
                self.peers.pop(node, None)
                self._keep_only(_Bulletin(node=node, number=0))

    def close(self) -> None:
        self._bus.unsubscribe("lobby")
        if self._timer:
            self._timer.cancel()

    def _draft(self) -> _Bulletin:
        if self._timer is None:
            self._timer = self._hall.loop.call_later(_GATHER_SECONDS, self._send)
        return self._next

    def _introduce(self) -> None:
        self._draft().whole = True

    def _on_presence(self, name: str) -> None:
        self._draft().players[name] = self._roster.on(HERE).get(name)

    def _on_post(self, entry: Entry) -> None:
        self._draft()
        self._posted[entry] = None

    def _on_close(self, entry: Entry, why: OfferClosed | None) -> None:
        if why:
            self._draft().closed.append(why)
        else:
            self._draft().lapsed.append(entry.offer.id)

    def _on_use(self, entry: Entry) -> None:
        """A node can hear of an offer after the game that it started, but not after this."""
        if entry in self._posted:
            del self._posted[entry]
        else:
            self._draft().used.append(entry.offer.id)

    def _on_end(self, log: GameLog) -> None:
        self._draft().ended.append(log.started.game)

    def _send(self) -> None:
        bulletin, posted, entries = self._next, list(self._posted), self._board.book.entries
        self._next = _Bulletin(node=self.node, number=bulletin.number + 1)
        self._posted, self._timer = {}, None
        if bulletin.whole:
            bulletin.players = dict(self._roster.on(HERE))
            posted = [entry for entry in entries.values() if entry.node == HERE]
        for entry in posted:
            if entry.offer.id in self._matchmaker.starting:
                self._on_post(entry)  # most likely it is used up; if not, it goes out next time
            elif entries.get(entry.offer.id) is entry:
                news = _Posted(offer=entry.offer, made_at=entry.made_at, rating=entry.rating)
                bulletin.posted.append(news)
        self._bus.publish("lobby", bulletin.model_dump_json().encode())

    def _receive(self, payload: bytes) -> None:
        bulletin = _Bulletin.model_validate_json(payload)
        node, board = bulletin.node, self._board
        self._silent[node] = 0
        if self.node in bulletin.wanted:
            self._introduce()
        if bulletin.whole:
            self._keep_only(bulletin)
        if bulletin.whole or self.peers.get(node) == bulletin.number - 1:
            self.peers[node] = bulletin.number
        elif node not in self._next.wanted:
            self._draft().wanted.append(node)
        for name, presence in bulletin.players.items():
            self._roster.note(node, name, presence)
            self._matchmaker.close_if_full(name)
        for why in bulletin.closed:
            board.take_down(why)
        for id in bulletin.lapsed:
            if (entry := board.book.entries.get(id)) and entry.node == node:
                board.lapse(entry)
        for line in bulletin.started:
            self._hall.hear_of([line])
        for game in bulletin.ended:
            self._hall.hear_of_end(game)
        for id in bulletin.used:
            if (entry := board.book.entries.get(id)) and entry.node == node:
                board.forget(id)
        for posted in bulletin.posted:
            self._copy(Entry(posted.offer, posted.made_at, rating=posted.rating, node=node))

    def _copy(self, entry: Entry) -> None:
        known = self._board.book.entries.get(entry.offer.id)
        if known and known.made_at >= entry.made_at:
            return  # posted again here, after its maker changed nodes
        self._board.copy(entry)
        other = self._board.book.partner(entry, self._hall.keeper.now(), self._matchmaker.has_room)
        if other and other.node == HERE:
            # When two offers cross on the bus, both nodes see the match. One goes first.
            first = other.offer.id > entry.offer.id
            (self._matchmaker.match if first else self._matchmaker.match_soon)(other)

    def _keep_only(self, whole: _Bulletin) -> None:
        for name in self._roster.on(whole.node).keys() - whole.players.keys():
            self._roster.note(whole.node, name, None)
        kept = {posted.offer.id for posted in whole.posted}
        for id, entry in list(self._board.book.entries.items()):
            if entry.node == whole.node and id not in kept:
                self._board.lapse(entry)
