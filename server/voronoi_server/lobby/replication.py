"""One lobby across many nodes: each publishes its own changes in numbered updates.

A node that misses an update asks for the sender's whole state. A node that goes silent is
forgotten, with its players and offers. None of this is authoritative: it only suggests which
database writes to try.
"""

import asyncio
from time import monotonic

from pydantic import BaseModel

from voronoi_protocol.messages import Offer, OfferClosed, Rated

from ..games.live_games import LiveGames
from ..ids import random_id
from ..sessions.presence import HERE, OnlinePlayer
from .matchmaker import Matchmaker
from .offer_index import PostedOffer
from .open_offers import OpenOffers

HEARTBEAT_SECONDS = 0.5
_MAX_MISSED_HEARTBEATS = 6
_GATHER_SECONDS = 0.025  # every node reads every update, so they should be few


class _Posted(BaseModel):
    """An open offer as it is sent to other nodes."""

    offer: Offer
    made_at: int
    rating: float | None


class _Update(BaseModel):
    """One node's changes, or with `whole` its full state.

    `wanted` lists the nodes whose full state the sender needs. `lapsed` lists the offers whose
    makers have disconnected.
    """

    node: str
    number: int
    whole: bool = False
    wanted: list[str] = []
    players: dict[str, OnlinePlayer | None] = {}
    posted: list[_Posted] = []
    closed: list[OfferClosed] = []
    lapsed: list[str] = []
    used: list[str] = []
    started: list[bytes] = []
    ended: list[str] = []
    rated: list[Rated] = []


class Replication:
    def __init__(self, live: LiveGames, open_offers: OpenOffers, matchmaker: Matchmaker) -> None:
        self.node = random_id(8)
        self.peers: dict[str, int] = {}
        """The number of the last update from each other node."""
        self.last_update_at: dict[str, float] = {}
        self._bus, self._live, self._presence = live.bus, live, live.presence
        self._open_offers, self._matchmaker = open_offers, matchmaker
        self._missed_heartbeats: dict[str, int] = {}
        self._next = _Update(node=self.node, number=1)
        self._posted: dict[PostedOffer, None] = {}
        self._timer: asyncio.TimerHandle | None = None
        live.presence.on_change = self._on_presence
        live.presence.on_rating = lambda event: self._pending_update().rated.append(event)
        open_offers.on_post, open_offers.on_close = self._on_post, self._on_close
        open_offers.on_use = self._on_use
        live.on_create = lambda line: self._pending_update().started.append(line)
        live.on_end.append(lambda log: self._pending_update().ended.append(log.started.game))
        live.bus.subscribe("lobby", self._receive, self._send_full_state_soon)

    def heartbeat(self) -> None:
        """Schedule a lobby update to the other nodes, even an empty one, as a sign of life.

        Also drop the players and offers of nodes that have been silent for too long.
        """
        self._pending_update()
        for node in list(self._missed_heartbeats):
            self._missed_heartbeats[node] += 1
            if self._missed_heartbeats[node] > _MAX_MISSED_HEARTBEATS:
                del self._missed_heartbeats[node], self.last_update_at[node]
                self.peers.pop(node, None)
                self._keep_only(_Update(node=node, number=0))

    def close(self) -> None:
        """Stop sending and receiving lobby updates."""
        self._bus.unsubscribe("lobby")
        if self._timer:
            self._timer.cancel()

    def _pending_update(self) -> _Update:
        """Return the lobby changes being collected for other nodes, and schedule sending them."""
        if self._timer is None:
            self._timer = self._live.loop.call_later(_GATHER_SECONDS, self._send)
        return self._next

    def _send_full_state_soon(self) -> None:
        """Make the next lobby update to the other nodes list all this node's players and offers."""
        self._pending_update().whole = True

    def _on_presence(self, name: str) -> None:
        """Queue a player's arrival, change or departure on this node for the other nodes."""
        self._pending_update().players[name] = self._presence.players_on(HERE).get(name)

    def _on_post(self, entry: PostedOffer) -> None:
        """Queue a new lobby offer for sending to the other nodes."""
        self._pending_update()
        self._posted[entry] = None

    def _on_close(self, entry: PostedOffer, why: OfferClosed | None) -> None:
        """Queue news of a closed offer for the other nodes. `why` is None if its maker left."""
        if why:
            self._pending_update().closed.append(why)
        else:
            self._pending_update().lapsed.append(entry.offer.id)

    def _on_use(self, entry: PostedOffer) -> None:
        """Queue news for the other nodes that an offer started a game, or unqueue an unsent offer.

        Another node can learn of an offer after the game that it started, but not after this.
        """
        if entry in self._posted:
            del self._posted[entry]
        else:
            self._pending_update().used.append(entry.offer.id)

    def _send(self) -> None:
        """Publish this node's collected lobby changes to the other nodes, and reset them."""
        update, posted, entries = self._next, list(self._posted), self._open_offers.index.entries
        self._next = _Update(node=self.node, number=update.number + 1)
        self._posted, self._timer = {}, None
        if update.whole:
            update.players = dict(self._presence.players_on(HERE))
            posted = [entry for entry in entries.values() if entry.node == HERE]
        for entry in posted:
            if entry.offer.id in self._matchmaker.starting:
                self._on_post(entry)  # most likely it is used up; if not, it goes out next time
            elif entries.get(entry.offer.id) is entry:
                news = _Posted(offer=entry.offer, made_at=entry.made_at, rating=entry.rating)
                update.posted.append(news)
        self._bus.publish("lobby", update.model_dump_json().encode())

    def _receive(self, payload: bytes) -> None:
        """Apply another node's lobby changes, and ask for its full state if some were missed."""
        update = _Update.model_validate_json(payload)
        node, open_offers = update.node, self._open_offers
        self._missed_heartbeats[node], self.last_update_at[node] = 0, monotonic()
        if self.node in update.wanted:
            self._send_full_state_soon()
        if update.whole:
            self._keep_only(update)
        if update.whole or self.peers.get(node) == update.number - 1:
            self.peers[node] = update.number
        elif node not in self._next.wanted:
            self._pending_update().wanted.append(node)
        for name, online in update.players.items():
            self._presence.record(node, name, online)
            self._matchmaker.close_if_full(name)
        for why in update.closed:
            open_offers.remove(why)
        for id in update.lapsed:
            if (entry := open_offers.index.entries.get(id)) and entry.node == node:
                open_offers.remove_abandoned(entry)
        for line in update.started:
            self._live.learn_of_start([line])
        for game in update.ended:
            self._live.learn_of_end(game)
        for event in update.rated:
            self._presence.send(event.result.name, event.result.arena, event)
        for id in update.used:
            if (entry := open_offers.index.entries.get(id)) and entry.node == node:
                open_offers.index.remove(id)
        for posted in update.posted:
            entry = PostedOffer(posted.offer, posted.made_at, rating=posted.rating, node=node)
            self._add_remote_offer(entry)

    def _add_remote_offer(self, entry: PostedOffer) -> None:
        """List another node's offer, and look for a match for it."""
        known = self._open_offers.index.entries.get(entry.offer.id)
        if known and known.made_at >= entry.made_at:
            return  # posted again here, after its maker changed nodes
        self._open_offers.add(entry)
        now = self._live.time.now()
        if other := self._open_offers.index.best_match(entry, now, self._matchmaker.has_room):
            # When two offers cross on the bus, both nodes see the match. One goes first.
            if other.node == HERE and other.offer.id > entry.offer.id:
                self._matchmaker.match(other)
            # That partner may go to somebody else, and nothing would then look for the next.
            self._matchmaker.match_soon(entry)

    def _keep_only(self, whole: _Update) -> None:
        """Drop another node's players and offers from the lobby, except those listed in `whole`."""
        for name in self._presence.players_on(whole.node).keys() - whole.players.keys():
            self._presence.forget(whole.node, name)
        kept = {posted.offer.id for posted in whole.posted}
        for id, entry in list(self._open_offers.index.entries.items()):
            if entry.node == whole.node and id not in kept:
                self._open_offers.remove_abandoned(entry)
