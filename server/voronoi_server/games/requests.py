"""A table's side of move, resign, abort, watch and unwatch."""

import asyncio
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from voronoi_protocol import Color, IllegalMove, Refused, format_position, parse_position
from voronoi_protocol.errors import CodedError
from voronoi_protocol.messages import MAX_N, Abort, Move, Ok, Resign, Unwatch, Watch
from voronoi_protocol.positions import MAX_DIGITS

from ..session import Outcome, Session
from ..settings import Limits
from . import referee
from .hall import Hall
from .table import Order, Table

Command = Move | Resign | Abort

_BULKY_DIGITS = 8000
_LONG_DIGITS = 1000
_LONG_EXPONENT = re.compile(r"[eE][+-]?\d{3}")  # a few bytes that stand for thousands of digits
_READ_COST = 10  # in messages, like the next two
_DIGITS_A_MESSAGE = 100
_STORED_BYTES_A_MESSAGE = 1000


class GameRequests:
    def __init__(self, hall: Hall, limits: Limits) -> None:
        self._hall, self._limits = hall, limits
        self._reading = asyncio.Lock()

    def command(self, session: Session, request: Command) -> Outcome:
        table = self._hall.tables.get(request.game)
        is_bulky = type(request) is Move and _weigh(session, request.points)
        if table is None or is_bulky or (type(request) is Move and request.ply > table.log.ply):
            return self._command_slowly(session, request, is_bulky)
        table.submit(_order(session, request, table, partial(session.finish, request.id)))
        return None

    def watch(self, session: Session, request: Watch) -> Outcome:
        if table := self._hall.tables.get(request.game):
            session.charge(_size(table, request.since))
            return self._watch(session, request, table)
        return self._watch_slowly(session, request)

    def unwatch(self, session: Session, request: Unwatch) -> Ok:
        if table := self._hall.tables.get(request.game):
            table.unwatch(session)
        return Ok()

    async def _command_slowly(self, session: Session, request: Command, is_bulky: bool) -> Ok:
        """The game is over, this node knows less of it than the player, or the batch is huge."""
        table = self._hall.tables.get(request.game) or await self._read(session, request.game)
        if type(request) is Move and table.log.color_of(session.player.name):
            if request.ply > table.log.ply:
                session.charge(_READ_COST)
                await self._hall.refresh([table])
            if is_bulky:
                async with self._reading:
                    points = await _read_in_turns(request.points)
                request = request.model_copy(update={"points": points})
        outcome: asyncio.Queue[CodedError | None] = asyncio.Queue()
        table.submit(_order(session, request, table, outcome.put_nowait))
        if refusal := await outcome.get():
            raise refusal
        return Ok()

    async def _watch_slowly(self, session: Session, request: Watch) -> Ok:
        return self._watch(session, request, await self._read(session, request.game))

    async def _read(self, session: Session, game: str) -> Table:
        async with session.costly_turn():
            session.charge(_READ_COST)
            table = await self._hall.find(game)
            session.charge(_size(table, 0))
        return table

    def _watch(self, session: Session, request: Watch, table: Table) -> Ok:
        most = self._limits.watched_games
        is_new = table not in session.tables and table.log.color_of(session.player.name) is None
        if is_new and len(session.tables) >= most:
            raise Refused("too_many_games", f"You have reached the limit watched_games = {most}.")
        table.watch(session, request.since)
        return Ok()


def _size(table: Table, since: int) -> float:
    return sum(map(len, table.lines[since:])) / _STORED_BYTES_A_MESSAGE


def _weigh(session: Session, points: list[Any]) -> bool:
    """Charge for the work that a move's length in bytes does not show. True if it is bulky."""
    if len(points) == 1 and (type(points[0]) is not str or "/" in points[0]):
        return False
    texts = [point for point in points if type(point) is str]
    hidden = MAX_DIGITS * sum(_LONG_EXPONENT.search(text) is not None for text in texts)
    session.charge(max(0, len(points) - 1) + hidden / _DIGITS_A_MESSAGE)
    return hidden + sum(map(len, texts)) > _BULKY_DIGITS


async def _read_in_turns(points: list[Any]) -> list[Any]:
    """Converting thousand-digit numbers is most of a ruling, so other games get turns between."""
    read = list(points)
    with suppress(IllegalMove):  # the referee will meet the same fault, and name it in its order
        for index, point in enumerate(points[:MAX_N]):
            if type(point) is str:
                read[index] = parse_position(point)
                # A loop that only yields would keep the GIL from the thread that commits.
                is_long = len(format_position(read[index])) > _LONG_DIGITS
                await asyncio.sleep(0.001 if is_long else 0)
    return read


def _order(
    session: Session, request: Command, table: Table, done: Callable[[CodedError | None], None]
) -> Order:
    color: Color | None = table.log.color_of(session.player.name)
    if color is None:
        raise Refused("not_your_game", "You are not playing in that game.")
    if type(request) is Move:
        lag_ms = referee.allowance(session.connection.lag_ms, table.held_ms)
        ruling = partial(referee.move, color, request.ply, request.points, lag_ms)
        return Order(ruling, done, color, lag_ms)
    return Order(partial(referee.resign, color) if type(request) is Resign else referee.abort, done)
