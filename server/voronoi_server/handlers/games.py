"""The requests move, resign, abort, claim, watch and unwatch."""

import asyncio
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from voronoi_protocol import Color, IllegalMove, Refused, Rules, format_position
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import (
    MAX_N,
    Move,
    Ok,
    Unwatch,
    Watch,
)
from voronoi_protocol.positions import MAX_DIGITS

from ..games.absences import Absences
from ..games.live_game import GameRequest, LiveGame
from ..games.live_games import LiveGames
from ..sessions.session import Outcome, Session
from ..settings import Limits

_BULKY_DIGITS = 8000
_LONG_DIGITS = 1000
_LOST_REFUNDS = 10
_LONG_EXPONENT = re.compile(r"[eE][+-]?\d{3}")  # a few bytes that stand for thousands of digits
_READ_COST = 10  # in messages, like the next two
_DIGITS_A_MESSAGE = 100
_STORED_BYTES_A_MESSAGE = 1000


class GameRequests:
    def __init__(self, live: LiveGames, absences: Absences, limits: Limits) -> None:
        self._live, self._absences, self._limits = live, absences, limits
        self._reading = asyncio.Lock()

    def move(self, session: Session, request: Move) -> Outcome:
        live_game, points = self._live.followed.get(request.game), request.points
        is_plain = len(points) == 1 and type(points[0]) is str and "/" in points[0]
        is_bulky = not is_plain and _weigh(session, points)
        if live_game is None or is_bulky or request.ply > len(live_game.log.moves):
            return self._move_slowly(session, request, is_bulky)
        live_game.submit(session, request, _color(session, live_game))
        return None

    def end(self, session: Session, request: GameRequest) -> Outcome:
        if (live_game := self._live.followed.get(request.game)) is None:
            return self._end_slowly(session, request)
        live_game.submit(session, request, _color(session, live_game))
        return None

    def watch(self, session: Session, request: Watch) -> Outcome:
        live_game = self._live.followed.get(request.game)
        if live_game and not _is_ahead(session, request, live_game):
            session.charge(_size(live_game, request.since))
            return self._watch(session, request, live_game)
        return self._watch_slowly(session, request)

    def unwatch(self, session: Session, request: Unwatch) -> Ok:
        if live_game := self._live.followed.get(request.game):
            live_game.unwatch(session)
        return Ok()

    async def _move_slowly(self, session: Session, request: Move, is_bulky: bool) -> None:
        """The game is over, this node knows less of it than the player, or the batch is huge."""
        live_game = self._live.followed.get(request.game) or await self._read(session, request.game)
        color = _color(session, live_game)
        if request.ply > live_game.log.ply:
            session.charge(_READ_COST)
            await self._live.refresh([live_game])
        if is_bulky:
            async with self._reading:
                points = await _read_in_turns(request.points, live_game.log.started.rules)
            request = request.model_copy(update={"points": points})
        live_game.submit(session, request, color)

    async def _end_slowly(self, session: Session, request: GameRequest) -> None:
        live_game = await self._read(session, request.game)
        live_game.submit(session, request, _color(session, live_game))

    async def _watch_slowly(self, session: Session, request: Watch) -> Ok:
        if known := self._live.followed.get(request.game):
            await self._live.verify([known])
        live_game = await self._read(session, request.game)
        if _is_ahead(session, request, live_game):
            raise Refused(
                "log_behind",
                f"Game {request.game} does not have the {request.since} events that you have seen: "
                "the server's database has gone back. Watch it again from the start.",
            )
        return self._watch(session, request, live_game)

    async def _read(self, session: Session, game: str) -> LiveGame:
        async with session.costly_work():
            session.charge(_READ_COST)
            live_game = await self._live.find(game)
            session.charge(_size(live_game, 0))
        return live_game

    def _watch(self, session: Session, request: Watch, live_game: LiveGame) -> Ok:
        session.arenas.check_seen(live_game.log.started.rules.arena)
        most = self._limits.watched_games
        is_new = (
            live_game.id not in session.watched
            and live_game.log.color_of(session.player.name, session.former_name) is None
        )
        if is_new and len(session.watched) >= most:
            raise Refused("too_many_games", f"You have reached the limit watched_games = {most}.")
        live_game.watch(session, request.since)
        if live_game.log.ended is None:
            self._absences.repeat(session, live_game.log.started)
        return Ok()


def _color(session: Session, live_game: LiveGame) -> Color:
    if color := live_game.log.color_of(session.player.name, session.former_name):
        return color
    raise Refused("not_your_game", "You are not playing in that game.")


def _is_ahead(session: Session, request: Watch, live_game: LiveGame) -> bool:
    """A number that the game could not have reached only asks for no past events."""
    log = live_game.log
    most = live_game.unheard_from.get(session.player.name, log.number)
    return 0 < request.since - most <= 2 * log.started.rules.n + _LOST_REFUNDS


def _size(live_game: LiveGame, since: int) -> float:
    return sum(map(len, live_game.lines[since:])) / _STORED_BYTES_A_MESSAGE


def _weigh(session: Session, points: list[Any]) -> bool:
    """Charge for the work that a move's length in bytes does not show. True if it is bulky."""
    texts = [text for point in points for text in _texts(point)]
    hidden = sum(map(_hidden_digits, texts))
    session.charge(max(0, len(points) - 1) + hidden / _DIGITS_A_MESSAGE)
    return hidden + sum(map(len, texts)) > _BULKY_DIGITS


def _texts(point: Any) -> Iterator[str]:
    """A point of the square may be a pair, or an object."""
    if type(point) is dict:
        point = [point.get("exact"), point.get("x"), point.get("y")]
    return (part for part in (point[:3] if type(point) is list else [point]) if type(part) is str)


def _hidden_digits(text: str) -> int:
    return MAX_DIGITS * len(list(islice(_LONG_EXPONENT.finditer(text), 2)))


async def _read_in_turns(points: list[Any], rules: Rules) -> list[Any]:
    """Converting thousand-digit numbers is most of a ruling, so other games get turns between."""
    arena = ARENAS[rules.arena]
    read = list(arena.positions_in(points, len(points)))
    with suppress(IllegalMove):  # the referee will meet the same fault, and name it in its order
        for index, point in enumerate(read[:MAX_N]):
            if digits := sum(len(text) + _hidden_digits(text) for text in _texts(point)):
                read[index] = position = arena.read(point, rules)
                format_position(position)  # as slow again, and remembered for the ruling
                # A loop that only yields would keep the GIL from the thread that commits.
                await asyncio.sleep(0.001 if digits > _LONG_DIGITS else 0)
    return read
