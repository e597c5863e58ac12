"""Sessions sign in and out here, and each request is sent to its handler."""

from collections import Counter
from collections.abc import Callable, Collection, Coroutine
from typing import Any

from websockets.frames import CloseCode

from voronoi_protocol import Refused, messages
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import (
    Challenged,
    Hello,
    OptedIn,
    OptIn,
    Pong,
    Reply,
    Request,
    Welcome,
)

from ..node import Node
from ..sessions.arenas import Arenas, in_order
from ..sessions.packets import Packet
from ..sessions.session import READER, Handler, Outcome, Session
from ..storage import games
from .account import AccountRequests
from .games import GameRequests
from .lobby import LobbyRequests
from .players import PlayerQueries

# How many more messages a request counts as, if it needs the store.
_LOOKUP = 10
_QUERY = 50

_FEATURES = [
    "accounts",
    "claim_game",
    "claim_name",
    "notifications",
    "read_only",
    "remove_entrant",
    "scoring",
    "tournament_pages",
]


class Dispatcher:
    def __init__(self, node: Node) -> None:
        self.settings, self.limits, self.tasks = node.settings, node.settings.limits, node.tasks
        self.refusals: Counter[str] = Counter()
        self._node = node
        play, lobby = GameRequests(node.live, node.absences, self.limits), LobbyRequests(node)
        players = self.players = PlayerQueries(node)
        tournaments, account = node.tournaments, AccountRequests(node)
        self.handlers: dict[type[Request], Handler] = {
            messages.Hello: self._hello,
            messages.OptIn: _costing(_LOOKUP, self._opt_in),
            messages.Ping: lambda session, request: Pong(now=node.time.now()),
            messages.GetLobby: self._lobby,
            messages.Seek: lobby.seek,
            messages.Challenge: _costing(_LOOKUP, lobby.challenge),
            messages.Invite: _costing(_QUERY, node.invitations.invite),
            messages.Rematch: _costing(_LOOKUP, lobby.rematch),
            messages.Accept: _costing(_LOOKUP, lobby.accept),
            messages.Decline: _costing(_LOOKUP, lobby.decline),
            messages.Cancel: _costing(_LOOKUP, lobby.cancel),
            messages.Move: play.move,
            messages.Resign: play.end,
            messages.Abort: play.end,
            messages.Claim: play.end,
            messages.Watch: play.watch,
            messages.Unwatch: play.unwatch,
            messages.GetHistory: _query(players.history),
            messages.GetProfile: _query(players.profile),
            messages.GetLeaderboard: _query(lambda arenas, r: players.leaderboard(r)),
            messages.CreateTournament: _costing(_QUERY, tournaments.create),
            messages.ChangeTournament: _costing(_QUERY, tournaments.change),
            messages.GetTournament: _query(
                lambda arenas, r: tournaments.show(arenas, r.tournament, brief=r.brief)
            ),
            messages.GetTournamentGames: _query(tournaments.list_games),
            messages.GetTournaments: _query(tournaments.list_all),
            messages.ExportAccount: _costing(_QUERY, account.export),
            messages.DeleteAccount: _costing(_QUERY, account.delete),
        }

    def greet(self, session: Session) -> None:
        """What follows a welcome."""
        self._repeat_challenges(session, session.arenas.played)
        session.connection.signed_in()
        self._node.matchmaker.close_if_full(session.player.name)  # max_games may have fallen

    def leave(self, session: Session) -> None:
        if session.is_signed_in:
            for game in list(session.watched):
                self._node.live.followed[game].unwatch(session)
            self._node.feed.unsubscribe(session)
            self._node.open_offers.release(session)
            if session.player is not READER:
                self._node.presence.remove(session)

    def disconnect(self, name: str, reason: str) -> None:
        for session in list(self._node.presence.sessions(name)):
            if session.player.name == name:  # and not one that has claimed a name since
                session.connection.close(CloseCode.POLICY_VIOLATION, reason)

    async def _hello(self, session: Session, hello: Hello) -> Welcome:
        node = self._node
        if session.is_signed_in:
            raise Refused("signed_in", f"You are signed in already, as {session.player.name}.")
        session.charge(_QUERY)
        if hello.read_only:
            if hello.name is not None or hello.token is not None:
                raise Refused("invalid", "A read-only hello has no name and no token.")
            session.player = READER
            return self._welcome(session, [])
        account, token = await node.accounts.sign_in(hello, session.address)
        former, stored = None, {}
        if token is None:
            former = await node.accounts.former_name(account)
            stored = await self._stored_games(account.name, *filter(None, [former]))
        if not session.is_open:
            raise Refused("signed_in", "The connection has closed.")
        session.player, session.max_games = account.player, hello.max_games
        session.former_name = former
        if account.kind == "house":
            session.lift_rate_limit()
            session.connection.exempt()
        online_already = node.presence.find(account.name) is not None
        node.presence.add(session)
        return self._welcome(session, self._live_games(session, stored), token, online_already)

    def _welcome(
        self, session: Session, live: list[str], token: str | None = None, already: bool = False
    ) -> Welcome:
        return Welcome(
            player=session.player,
            token=token,
            games=live,
            online_already=already,
            former_name=session.former_name,
            now=self._node.time.now(),
            features=_FEATURES,
            arenas=list(ARENAS),
        )

    def _opt_in(self, session: Session, request: OptIn) -> Outcome:
        """It holds from this moment, so that the requests behind it need not wait for its reply."""
        before, session.arenas = session.arenas, session.arenas.adding(request.play, request.see)
        if session.arenas != before:
            self._node.feed.widen(session, before.seen)
            if session.player is not READER:
                self._node.presence.recount(session.player.name)
                self._repeat_challenges(session, session.arenas.played - before.played)
        return self._opted_in(session)

    async def _opted_in(self, session: Session) -> OptedIn:
        live = self._live_games(session, await self._stored_games(*session.names))
        played, seen = map(in_order, session.arenas)
        return OptedIn(play=played, see=seen, games=live)

    async def _stored_games(self, *names: str) -> dict[str, str]:
        """The arena of each live game, where this node may not have heard of them all yet."""
        db = self._node.db
        ids = [id for name in names for id in await games.live_ids(db, name)] if db.shared else []
        return {id: game.rules.arena for id, game in (await games.summaries(db, ids)).items()}

    def _live_games(self, session: Session, stored: dict[str, str]) -> list[str]:
        directory = self._node.live.directory
        ids = (id for name in session.names for id in directory.of(name))
        known = {id: directory.games[id].rules.arena for id in ids}
        return sorted(
            id for id, arena in (stored | known).items() if arena in session.arenas.played
        )

    def _repeat_challenges(self, session: Session, arenas: Collection[str]) -> None:
        for entry in self._node.open_offers.index.to(session.player.name):
            if entry.offer.rules.arena in arenas:
                session.send(Packet(Challenged(offer=entry.offer)))

    def _lobby(self, session: Session, request: messages.GetLobby) -> Reply:
        session.charge(_QUERY)
        feed = self._node.feed
        if request.subscribe is not None:
            (feed.subscribe if request.subscribe else feed.unsubscribe)(session)
        return feed.lobby(session.arenas.seen, session)


def _costing(messages: int, handler: Handler) -> Handler:
    def charged(session: Session, request: Request) -> Outcome:
        session.charge(messages)
        return handler(session, request)

    return charged


def _query(answer: Callable[[Arenas, Any], Coroutine[Any, Any, Reply]]) -> Handler:
    return _costing(_QUERY, lambda session, request: answer(session.arenas, request))
