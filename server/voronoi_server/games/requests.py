"""A table's side of move, resign, abort, watch and unwatch."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from voronoi_protocol import Color, IllegalMove, Refused, format_position, parse_position
from voronoi_protocol.errors import CodedError
from voronoi_protocol.messages import Abort, Move, Ok, Resign, Unwatch, Watch

from ..session import Outcome, Session
from ..settings import Limits
from . import referee
from .hall import Hall
from .table import Order, Table

Command = Move | Resign | Abort

_BULKY_CHARACTERS = 8000


class GameRequests:
    def __init__(self, hall: Hall, limits: Limits) -> None:
        self._hall, self._limits = hall, limits
        self._reading = asyncio.Lock()

    def command(self, session: Session, request: Command) -> Outcome:
        table = self._hall.tables.get(request.game)
        if table is None or (type(request) is Move and _needs_care(request, table)):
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
        """The game is over, this node knows less of it than the player, or the batch is huge."""
        table = await self._hall.find(request.game)
        if type(request) is Move and table.log.color_of(session.player.name):
            if request.ply > table.log.ply:
                await self._hall.refresh([table])
            if _is_bulky(request.points):
                async with self._reading:
                    points = await _read_in_turns(request.points)
                request = request.model_copy(update={"points": points})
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


def _needs_care(move: Move, table: Table) -> bool:
    return move.ply > len(table.log.moves) or (len(move.points) > 1 and _is_bulky(move.points))


def _is_bulky(points: list[Any]) -> bool:
    return sum(len(point) for point in points if type(point) is str) > _BULKY_CHARACTERS


async def _read_in_turns(points: list[Any]) -> list[Any]:
    """Converting thousand-digit numbers is most of a ruling, so other games get turns between."""
    read = list(points)
    with suppress(IllegalMove):  # the referee will meet the same fault, and name it in its order
        for index, point in enumerate(points):
            if type(point) is str:
                read[index] = parse_position(point)
                format_position(read[index])
                await asyncio.sleep(0)
    return read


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
