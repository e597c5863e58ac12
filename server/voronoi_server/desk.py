"""The front desk: sessions sign in and out here, and each request is sent to its handler."""

from collections import Counter
from collections.abc import Callable, Coroutine
from typing import Any

from websockets.frames import CloseCode

from voronoi_protocol import Refused, messages
from voronoi_protocol.messages import Challenged, Hello, Pong, Reply, Request, Welcome

from .games.requests import GameRequests
from .lobby.requests import LobbyRequests
from .net.packets import Packet
from .node import Node
from .session import Handler, Outcome, Session
from .storage import games

# How many more messages a request counts as, if it needs the store.
_LOOKUP = 10
_QUERY = 50


class Desk:
    def __init__(self, node: Node) -> None:
        self.settings, self.limits, self.chores = node.settings, node.settings.limits, node.chores
        self.refusals: Counter[str] = Counter()
        self._node = node
        tables = GameRequests(node.hall, self.limits)
        invitations = node.invitations
        parts = node.hall, node.roster, node.board, node.matchmaker, invitations, node.accounts
        lobby = LobbyRequests(*parts, node.settings)
        archive, director = node.archive, node.director
        self.handlers: dict[type[Request], Handler] = {
            messages.Hello: self._hello,
            messages.Ping: lambda session, request: Pong(now=node.keeper.now()),
            messages.GetLobby: self._lobby,
            messages.Seek: lobby.seek,
            messages.Challenge: _costing(_LOOKUP, lobby.challenge),
            messages.Invite: _costing(_QUERY, invitations.invite),
            messages.Rematch: _costing(_LOOKUP, lobby.rematch),
            messages.Accept: _costing(_LOOKUP, lobby.accept),
            messages.Decline: _costing(_LOOKUP, lobby.decline),
            messages.Cancel: _costing(_LOOKUP, lobby.cancel),
            messages.Move: tables.command,
            messages.Resign: tables.command,
            messages.Abort: tables.command,
            messages.Watch: tables.watch,
            messages.Unwatch: tables.unwatch,
            messages.GetHistory: _query(archive.history),
            messages.GetProfile: _query(archive.profile),
            messages.GetLeaderboard: _query(archive.leaderboard),
            messages.CreateTournament: _costing(_QUERY, director.create),
            messages.ChangeTournament: _costing(_QUERY, director.change),
            messages.GetTournament: _query(lambda r: director.show(r.tournament, brief=r.brief)),
            messages.GetTournamentGames: _query(director.list_games),
            messages.GetTournaments: _query(lambda request: director.list_all()),
        }

    def greet(self, session: Session) -> None:
        """What follows a welcome."""
        for entry in self._node.board.book.to(session.player.name):
            session.send(Packet(Challenged(offer=entry.offer)))
        session.connection.signed_in()
        self._node.matchmaker.close_if_full(session.player.name)  # max_games may have fallen

    def leave(self, session: Session) -> None:
        if session.is_signed_in:
            for table in list(session.tables):
                table.unwatch(session)
            self._node.feed.subscribers.discard(session)
            self._node.board.release(session)
            self._node.roster.remove(session)

    def expel(self, name: str, reason: str) -> None:
        for session in list(self._node.roster.sessions(name)):
            session.connection.close(CloseCode.POLICY_VIOLATION, reason)

    async def _hello(self, session: Session, hello: Hello) -> Welcome:
        node = self._node
        if session.is_signed_in:
            raise Refused("signed_in", f"You are signed in already, as {session.player.name}.")
        session.charge(_QUERY)
        account, token = await node.accounts.sign_in(hello, session.address)
        stored = []
        if node.db.shared and token is None:  # this node may not have heard of them all yet
            stored = await games.live_ids(node.db, account.name)
        if not session.is_open:
            raise Refused("signed_in", "The connection has closed.")
        session.player, session.max_games = account.player, hello.max_games
        if account.kind == "house":
            session.lift_rate_limit()
            session.connection.exempt()
        node.roster.add(session)
        live = sorted({*stored, *node.hall.directory.of(account.name)})
        return Welcome(player=session.player, token=token, games=live, now=node.keeper.now())

    def _lobby(self, session: Session, request: messages.GetLobby) -> Reply:
        session.charge(_QUERY)
        return self._node.feed.lobby(session, request.subscribe)


def _costing(messages: int, handler: Handler) -> Handler:
    def charged(session: Session, request: Request) -> Outcome:
        session.charge(messages)
        return handler(session, request)

    return charged


def _query(answer: Callable[[Any], Coroutine[Any, Any, Reply]]) -> Handler:
    return _costing(_QUERY, lambda session, request: answer(request))
