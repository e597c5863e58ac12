"""A table's side of move, resign, abort, watch and unwatch."""

import asyncio
from collections.abc import Callable
from functools import partial

from voronoi_protocol import Color, Refused
from voronoi_protocol.errors import CodedError
from voronoi_protocol.messages import Abort, Move, Ok, Resign, Unwatch, Watch

from ..session import Outcome, Session
from ..settings import Limits
from . import referee
from .hall import Hall
from .table import Order, Table

Command = Move | Resign | Abort


class GameRequests:
    def __init__(self, hall: Hall, limits: Limits) -> None:
        self._hall, self._limits = hall, limits

    def command(self, session: Session, request: Command) -> Outcome:
        table = self._hall.tables.get(request.game)
        if table is None or (self._hall.db.shared and _is_ahead(request, table)):
            return self._command_slowly(session, request)
        table.submit(_order(session, request, table, partial(session.finish, request.id)))
        return None

    def watch(self, session: Session, request: Watch) -> Outcome:
        if table := self._hall.tables.get(request.game):
            return self._watch(session, request, table)
        return self._watch_slowly(session, request)

    def unwatch(self, session: Session, request: Unwatch) -> Ok:
        if table := self._hall.tables.get(request.game):
            table.unwatch(session)
        return Ok()

    async def _command_slowly(self, session: Session, request: Command) -> Ok:
        """The game is over, or this node knows less of it than the player does."""
        table = await self._hall.find(request.game)
        if _is_ahead(request, table):
            await self._hall.refresh([table])
        outcome: asyncio.Queue[CodedError | None] = asyncio.Queue()
        table.submit(_order(session, request, table, outcome.put_nowait))
        if refusal := await outcome.get():
            raise refusal
        return Ok()

    async def _watch_slowly(self, session: Session, request: Watch) -> Ok:
        return self._watch(session, request, await self._hall.find(request.game))

    def _watch(self, session: Session, request: Watch, table: Table) -> Ok:
        most = self._limits.watched_games
        is_new = table not in session.tables and table.log.color_of(session.player.name) is None
        if is_new and len(session.tables) >= most:
            raise Refused("too_many_games", f"You have reached the limit watched_games = {most}.")
        session.charge(sum(map(len, table.lines[request.since :])) // 10)
        table.watch(session, request.since)
        return Ok()


def _is_ahead(request: Command, table: Table) -> bool:
    return type(request) is Move and request.ply > table.log.ply


def _order(
    session: Session, request: Command, table: Table, done: Callable[[CodedError | None], None]
) -> Order:
    color: Color | None = table.log.color_of(session.player.name)
    if color is None:
        raise Refused("not_your_game", "You are not playing in that game.")
    if type(request) is Move:
        lag_ms = session.connection.lag_ms
        ruling = partial(referee.move, color, request.ply, request.points, lag_ms)
        return Order(ruling, done, color, lag_ms)
    return Order(partial(referee.resign, color) if type(request) is Resign else referee.abort, done)
