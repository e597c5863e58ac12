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
from ..sessions.arenas import BASE, Arenas
from ..storage import games, ratings
from .router import Router

_Request = TypeVar("_Request", bound=Request)

_ANY_ARENA = BASE.adding(see=ARENAS)  # for what is asked for by its id


class Api:
    def __init__(self, node: Node, players: PlayerQueries, router: Router) -> None:
        self._node, self._players = node, players
        _schema_page()  # which takes too long to make while games are in play
        router.add("/api/games/{id}", self._game)
        router.add("/api/invitations/{code}", self._invitation)
        router.add("/api/leaderboards/{arena}", self._leaderboard)
        router.add("/api/lobby", self._lobby)
        router.add("/api/pairs/{id}", self._pair)
        router.add("/api/players/{name}", self._profile)
        router.add("/api/players/{name}/games", self._history)
        router.add("/api/schema", self._schema)
        router.add("/api/tournaments", self._tournaments)
        router.add("/api/tournaments/{id}", self._tournament)
        router.add("/api/tournaments/{id}/games", self._tournament_games)

    async def _game(self, query: HttpRequest, id: str) -> HttpResponse:
        stored = await games.read(self._node.db, id)
        record = games.fold(stored.lines).to_dict()
        return HttpResponse.json(record | {"damaged": True} if stored.has_gap else record)

    async def _invitation(self, query: HttpRequest, code: str) -> HttpResponse:
        return _page(await self._node.invitations.get(code))

    async def _leaderboard(self, query: HttpRequest, arena: str) -> HttpResponse:
        request = _read(GetLeaderboard, query, ("limit",), arena=arena)
        return _page(await self._players.leaderboard(request))

    async def _lobby(self, query: HttpRequest) -> HttpResponse:
        return _page(self._node.feed.lobby(_arenas(query).seen))

    async def _pair(self, query: HttpRequest, id: str) -> HttpResponse:
        changes = await ratings.changes(self._node.db, [id])
        return HttpResponse.json({"changes": [change.model_dump() for change in changes]})

    async def _profile(self, query: HttpRequest, name: str) -> HttpResponse:
        return _page(await self._players.profile(_arenas(query), GetProfile(player=name)))

    async def _history(self, query: HttpRequest, name: str) -> HttpResponse:
        request = _read(GetHistory, query, ("before", "limit"), player=name)
        return _page(await self._players.history(_arenas(query), request))

    async def _schema(self, query: HttpRequest) -> HttpResponse:
        return _schema_page()

    async def _tournaments(self, query: HttpRequest) -> HttpResponse:
        request = _read(GetTournaments, query, ("after",))
        return _page(await self._node.tournaments.list_all(_arenas(query), request))

    async def _tournament(self, query: HttpRequest, id: str) -> HttpResponse:
        return _page(await self._node.tournaments.show(_ANY_ARENA, id))

    async def _tournament_games(self, query: HttpRequest, id: str) -> HttpResponse:
        request = _read(GetTournamentGames, query, ("after",), tournament=id)
        return _page(await self._node.tournaments.list_games(_ANY_ARENA, request))


def _read(
    model: type[_Request], query: HttpRequest, params: tuple[str, ...], **more: str
) -> _Request:
    given = {name: query.params[name] for name in params if name in query.params}
    return model.model_validate(given | more, strict=False)


def _arenas(query: HttpRequest) -> Arenas:
    return BASE.adding(see=query.params.get("arenas", "").replace(",", " ").split())


def _page(reply: Reply) -> HttpResponse:
    return HttpResponse(reply.model_dump_json(exclude={"id", "type"}).encode() + b"\n")


@cache
def _schema_page() -> HttpResponse:
    return HttpResponse.json(protocol_schema())
