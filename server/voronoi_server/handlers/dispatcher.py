"""Signing sessions in and out, and the table from each request to its handler."""

from collections import Counter
from collections.abc import Callable, Collection, Coroutine
from typing import Any

from voronoi_protocol import Refused, messages
from voronoi_protocol.arenas import ARENAS

from ..node import Node
from ..sessions.opt_in import OptedArenas
from ..sessions.packets import Packet
from ..sessions.session import READER, Handler, Outcome, Session
from ..storage import games
from .account import AccountRequests
from .games import GameRequests
from .lobby import LobbyRequests
from .players import PlayerQueries

# A request that needs the database counts as this many more messages against the rate limit.
_LOOKUP_COST = 10
_QUERY_COST = 50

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
        players, tournaments, account = PlayerQueries(node), node.tournaments, AccountRequests(node)
        self.handlers: dict[type[messages.Request], Handler] = {
            messages.Hello: self._hello,
            messages.OptIn: _with_cost(_LOOKUP_COST, self._opt_in),
            messages.Ping: lambda session, request: messages.Pong(now=node.time.now()),
            messages.GetLobby: _with_cost(_QUERY_COST, self._lobby),
            messages.Seek: lobby.seek,
            messages.Challenge: _with_cost(_LOOKUP_COST, lobby.challenge),
            messages.Invite: _with_cost(_QUERY_COST, node.invitations.invite),
            messages.Rematch: _with_cost(_LOOKUP_COST, lobby.rematch),
            messages.Accept: _with_cost(_LOOKUP_COST, lobby.accept),
            messages.Decline: _with_cost(_LOOKUP_COST, lobby.decline),
            messages.Cancel: _with_cost(_LOOKUP_COST, lobby.cancel),
            messages.Move: play.move,
            messages.Resign: play.end,
            messages.Abort: play.end,
            messages.Claim: play.end,
            messages.Watch: play.watch,
            messages.Unwatch: play.unwatch,
            messages.GetHistory: _query(players.history),
            messages.GetProfile: _query(players.profile),
            messages.GetLeaderboard: _query(lambda arenas, r: players.leaderboard(r)),
            messages.CreateTournament: _with_cost(_QUERY_COST, tournaments.create),
            messages.ChangeTournament: _with_cost(_QUERY_COST, tournaments.change),
            messages.GetTournament: _query(
                lambda arenas, r: tournaments.show(arenas, r.tournament, brief=r.brief)
            ),
            messages.GetTournamentGames: _query(tournaments.list_games),
            messages.GetTournaments: _query(tournaments.list_all),
            messages.ExportAccount: _with_cost(_QUERY_COST, account.export),
            messages.DeleteAccount: _with_cost(_QUERY_COST, account.delete),
        }

    def after_welcome(self, session: Session) -> None:
        """Finish a sign-in: send pending challenges, and allow full-sized messages."""
        self._send_pending_challenges(session, session.arenas.played)
        session.connection.on_signed_in()
        self._node.matchmaker.close_if_full(session.player.name)  # max_games may have fallen

    def leave(self, session: Session) -> None:
        """Remove a closed session from its games, the lobby feed, its offers and the presence."""
        if session.is_signed_in:
            for game in list(session.watched):
                self._node.live.in_memory[game].unwatch(session)
            self._node.feed.unsubscribe(session)
            self._node.open_offers.drop_held_by(session)
            if session.player is not READER:
                self._node.presence.remove(session)

    async def _hello(self, session: Session, hello: messages.Hello) -> messages.Welcome:
        """Sign a session in, as a player or read-only, and return its welcome."""
        node = self._node
        if session.is_signed_in:
            raise Refused("signed_in", f"You are signed in already, as {session.player.name}.")
        session.charge(_QUERY_COST)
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
            session.disable_rate_limit()
            session.connection.release_address()
        online_already = node.presence.find(account.name) is not None
        node.presence.add(session)
        return self._welcome(session, self._live_games(session, stored), token, online_already)

    def _welcome(
        self, session: Session, live: list[str], token: str | None = None, already: bool = False
    ) -> messages.Welcome:
        """Build the reply to a hello. `live` has the ids of the player's live games."""
        return messages.Welcome(
            player=session.player,
            token=token,
            games=live,
            online_already=already,
            former_name=session.former_name,
            now=self._node.time.now(),
            features=_FEATURES,
            arenas=list(ARENAS),
        )

    def _opt_in(self, session: Session, request: messages.OptIn) -> Outcome:
        """Add arenas to those that a session plays or sees, and return the pending reply.

        The change applies at once, so that later requests need not wait for the reply.
        """
        before, session.arenas = session.arenas, session.arenas.adding(request.play, request.see)
        if session.arenas != before:
            self._node.feed.change_arenas(session, before.seen)
            if session.player is not READER:
                self._node.presence.refresh(session.player.name)
                self._send_pending_challenges(session, session.arenas.played - before.played)
        return self._opted_in(session)

    async def _opted_in(self, session: Session) -> messages.OptedIn:
        """Build the reply to an opt-in: the session's arenas, and its live games in them."""
        live = self._live_games(session, await self._stored_games(*session.names))
        played = [arena for arena in ARENAS if arena in session.arenas.played]
        seen = [arena for arena in ARENAS if arena in session.arenas.seen]
        return messages.OptedIn(play=played, see=seen, games=live)

    async def _stored_games(self, *names: str) -> dict[str, str]:
        """Return {game id: arena} for these players' live games, from a cluster's database.

        This node may not have learnt of them all yet. On SQLite it has, and the result is empty.
        """
        db = self._node.db
        ids = [id for name in names for id in await games.live_ids(db, name)] if db.shared else []
        return {id: game.rules.arena for id, game in (await games.summaries(db, ids)).items()}

    def _live_games(self, session: Session, stored: dict[str, str]) -> list[str]:
        """Return the ids of a session's live games, in the arenas that it has opted in to play.

        `stored` maps id to arena for games from the database, which this node may not know yet.
        """
        directory = self._node.live.directory
        ids = (id for name in session.names for id in directory.games_of(name))
        known = {id: directory.games[id].rules.arena for id in ids}
        played = session.arenas.played
        return sorted(id for id, arena in (stored | known).items() if arena in played)

    def _send_pending_challenges(self, session: Session, arenas: Collection[str]) -> None:
        for entry in self._node.open_offers.index.made_to(session.player.name):
            if entry.offer.rules.arena in arenas:
                session.send(Packet(messages.Challenged(offer=entry.offer)))

    def _lobby(self, session: Session, request: messages.GetLobby) -> messages.Reply:
        """Return the lobby, and subscribe the session to its updates or unsubscribe it if asked."""
        feed = self._node.feed
        if request.subscribe is not None:
            (feed.subscribe if request.subscribe else feed.unsubscribe)(session)
        return feed.lobby(session.arenas.seen, session)


def _with_cost(cost: int, handler: Handler) -> Handler:
    """Wrap a handler so that each call counts as `cost` more messages against the rate limit."""

    def charged(session: Session, request: messages.Request) -> Outcome:
        """Charge the session's rate limit for a costly request, and then run the handler."""
        session.charge(cost)
        return handler(session, request)

    return charged


def _query(answer: Callable[[OptedArenas, Any], Coroutine[Any, Any, messages.Reply]]) -> Handler:
    """Make a handler from a database query that takes the session's arenas and the request."""
    return _with_cost(_QUERY_COST, lambda session, request: answer(session.arenas, request))
