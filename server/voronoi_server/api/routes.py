"""The routes under `/api`."""

from functools import cache
from typing import TypeVar

from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import (
    GetHistory,
    GetLeaderboard,
    GetProfile,
    GetTournamentGames,
    GetTournaments,
    Reply,
    Request,
)
from voronoi_protocol.schema import protocol_schema

from ..handlers.players import PlayerQueries
from ..net.http import HttpRequest, HttpResponse
from ..node import Node
from ..sessions.opt_in import BASE, OptedArenas
from ..storage import games, ratings
from .router import Router

_Request = TypeVar("_Request", bound=Request)

_ANY_ARENA = BASE.adding(see=ARENAS)  # whatever is requested by its id is shown in any arena


class Api:
    def __init__(self, node: Node, router: Router) -> None:
        self._node, self._players = node, PlayerQueries(node)
        _schema_response()  # cached now, since it is too slow to build while games are in play
        router.add("/api/games/{id}", self._get_game)
        router.add("/api/invitations/{code}", self._get_invitation)
        router.add("/api/leaderboards/{arena}", self._get_leaderboard)
        router.add("/api/lobby", self._get_lobby)
        router.add("/api/pairs/{id}", self._get_rating_changes)
        router.add("/api/players/{name}", self._get_profile)
        router.add("/api/players/{name}/games", self._get_player_games)
        router.add("/api/schema", self._get_protocol_schema)
        router.add("/api/tournaments", self._list_tournaments)
        router.add("/api/tournaments/{id}", self._get_tournament)
        router.add("/api/tournaments/{id}/games", self._get_tournament_games)

    async def _get_game(self, query: HttpRequest, id: str) -> HttpResponse:
        """Serve a game's record as JSON, marked as damaged if a stored event is missing."""
        stored = await games.read(self._node.db, id)
        record = games.parse_log(stored.lines).to_dict()
        return HttpResponse.json(record | {"damaged": True} if stored.has_gap else record)

    async def _get_invitation(self, query: HttpRequest, code: str) -> HttpResponse:
        return _as_json(await self._node.invitations.get(code))

    async def _get_leaderboard(self, query: HttpRequest, arena: str) -> HttpResponse:
        request = _parse(GetLeaderboard, query, ("limit",), arena=arena)
        return _as_json(await self._players.leaderboard(request))

    async def _get_lobby(self, query: HttpRequest) -> HttpResponse:
        return _as_json(self._node.feed.lobby(_arenas_of(query).seen))

    async def _get_rating_changes(self, query: HttpRequest, id: str) -> HttpResponse:
        """Serve the rating changes that a pair of games caused."""
        changes = await ratings.changes(self._node.db, [id])
        return HttpResponse.json({"changes": [change.model_dump() for change in changes]})

    async def _get_profile(self, query: HttpRequest, name: str) -> HttpResponse:
        return _as_json(await self._players.profile(_arenas_of(query), GetProfile(player=name)))

    async def _get_player_games(self, query: HttpRequest, name: str) -> HttpResponse:
        request = _parse(GetHistory, query, ("before", "limit"), player=name)
        return _as_json(await self._players.history(_arenas_of(query), request))

    async def _get_protocol_schema(self, query: HttpRequest) -> HttpResponse:
        return _schema_response()

    async def _list_tournaments(self, query: HttpRequest) -> HttpResponse:
        request = _parse(GetTournaments, query, ("after",))
        return _as_json(await self._node.tournaments.list_all(_arenas_of(query), request))

    async def _get_tournament(self, query: HttpRequest, id: str) -> HttpResponse:
        return _as_json(await self._node.tournaments.show(_ANY_ARENA, id))

    async def _get_tournament_games(self, query: HttpRequest, id: str) -> HttpResponse:
        request = _parse(GetTournamentGames, query, ("after",), tournament=id)
        return _as_json(await self._node.tournaments.list_games(_ANY_ARENA, request))


def _parse(
    model: type[_Request], query: HttpRequest, params: tuple[str, ...], **more: str
) -> _Request:
    """Build a protocol request from the named query parameters and the fields in `more`."""
    given = {name: query.params[name] for name in params if name in query.params}
    return model.model_validate(given | more, strict=False)


def _arenas_of(query: HttpRequest) -> OptedArenas:
    """Return the arenas that a request may see: circle, line and any in its `arenas` parameter."""
    return BASE.adding(see=query.params.get("arenas", "").replace(",", " ").split())


def _as_json(reply: Reply) -> HttpResponse:
    """Convert a protocol reply to a JSON response, without its `id` and `type`."""
    return HttpResponse(reply.model_dump_json(exclude={"id", "type"}).encode() + b"\n")


@cache
def _schema_response() -> HttpResponse:
    """Return the wire protocol's JSON Schema as an HTTP response."""
    return HttpResponse.json(protocol_schema())
