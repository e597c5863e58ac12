"""The requests move, resign, abort, claim, watch and unwatch."""

import asyncio
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from voronoi_protocol import Color, IllegalMove, Refused, Rules, format_position
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import MAX_N, Move, Ok, Unwatch, Watch
from voronoi_protocol.positions import MAX_DIGITS

from ..games.absences import Absences
from ..games.live_game import GameRequest, LiveGame
from ..games.live_games import LiveGames
from ..sessions.session import Outcome, Session
from ..settings import Limits

_BULKY_DIGITS = 8000
_LONG_DIGITS = 1000
_MAX_LOST_REFUNDS = 10
_LONG_EXPONENT = re.compile(r"[eE][+-]?\d{3}")  # a few bytes that stand for thousands of digits
_READ_COST = 10  # in messages, like the next two
_DIGITS_PER_MESSAGE = 100
_STORED_BYTES_PER_MESSAGE = 1000


class GameRequests:
    def __init__(self, live: LiveGames, absences: Absences, limits: Limits) -> None:
        self._live, self._absences, self._limits = live, absences, limits
        self._parse_lock = asyncio.Lock()

    def move(self, session: Session, request: Move) -> Outcome:
        """Queue a move on its game, which replies once the move is committed or refused."""
        live_game, points = self._live.in_memory.get(request.game), request.points
        is_plain = len(points) == 1 and type(points[0]) is str and "/" in points[0]
        is_bulky = not is_plain and _charge_for_parsing(session, points)
        if live_game is None or is_bulky or request.ply > len(live_game.log.moves):
            return self._load_and_move(session, request, is_bulky)
        live_game.submit(session, request, _player_color(session, live_game))
        return None

    def end(self, session: Session, request: GameRequest) -> Outcome:
        """Queue a resignation, an abort or a claim of a win on its game, which replies later."""
        if (live_game := self._live.in_memory.get(request.game)) is None:
            return self._load_and_end(session, request)
        live_game.submit(session, request, _player_color(session, live_game))
        return None

    def watch(self, session: Session, request: Watch) -> Outcome:
        """Send a session a game's events from a given number, and subscribe it to the rest."""
        live_game = self._live.in_memory.get(request.game)
        if live_game and not _is_ahead(session, request, live_game):
            session.charge(_replay_cost(live_game, request.since))
            return self._watch(session, request, live_game)
        return self._load_and_watch(session, request)

    def unwatch(self, session: Session, request: Unwatch) -> Ok:
        """Stop sending a session a game's events."""
        if live_game := self._live.in_memory.get(request.game):
            live_game.unwatch(session)
        return Ok()

    async def _load_and_move(self, session: Session, request: Move, is_bulky: bool) -> None:
        """Queue a move that first needs its game loaded or refreshed, or its huge batch parsed."""
        known = self._live.in_memory.get(request.game)
        live_game = known or await self._load_game(session, request.game)
        color = _player_color(session, live_game)
        if request.ply > live_game.log.ply:
            session.charge(_READ_COST)
            await self._live.refresh([live_game])
        if is_bulky:
            async with self._parse_lock:
                points = await _parse_yielding(request.points, live_game.log.started.rules)
            request = request.model_copy(update={"points": points})
        live_game.submit(session, request, color)

    async def _load_and_end(self, session: Session, request: GameRequest) -> None:
        """Load a game from the database, and queue a resignation, abort or claim on it."""
        live_game = await self._load_game(session, request.game)
        live_game.submit(session, request, _player_color(session, live_game))

    async def _load_and_watch(self, session: Session, request: Watch) -> Ok:
        """Load a game's latest events from the database, and subscribe the session to the game.

        Refuse a client that has seen events which the database has since lost.
        """
        if known := self._live.in_memory.get(request.game):
            await self._live.verify([known])
        live_game = await self._load_game(session, request.game)
        if _is_ahead(session, request, live_game):
            raise Refused(
                "log_behind",
                f"Game {request.game} does not have the {request.since} events that you have seen: "
                "the server's database has gone back. Watch it again from the start.",
            )
        return self._watch(session, request, live_game)

    async def _load_game(self, session: Session, game: str) -> LiveGame:
        """Find or load a game, and charge the session's rate limit for its size."""
        async with session.costly_work():
            session.charge(_READ_COST)
            live_game = await self._live.find(game)
            session.charge(_replay_cost(live_game, 0))
        return live_game

    def _watch(self, session: Session, request: Watch, live_game: LiveGame) -> Ok:
        """Start watching a loaded game, within the session's arenas and limit on watched games."""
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
            self._absences.send_current(session, live_game.log.started)
        return Ok()


def _player_color(session: Session, live_game: LiveGame) -> Color:
    """Return the colour that a session plays in a game, or refuse a spectator."""
    if color := live_game.log.color_of(session.player.name, session.former_name):
        return color
    raise Refused("not_your_game", "You are not playing in that game.")


def _is_ahead(session: Session, request: Watch, live_game: LiveGame) -> bool:
    """Return whether a client asks to watch from an event beyond those this node has sent it.

    A number that the game could not have reached gives False: it only asks for no past events.
    """
    log = live_game.log
    most = live_game.first_unsent.get(session.player.name, log.number)
    return 0 < request.since - most <= 2 * log.started.rules.n + _MAX_LOST_REFUNDS


def _replay_cost(live_game: LiveGame, since: int) -> float:
    """Return the cost against the rate limit of sending a game's events from `since` on."""
    return sum(map(len, live_game.lines[since:])) / _STORED_BYTES_PER_MESSAGE


def _charge_for_parsing(session: Session, points: list[Any]) -> bool:
    """Charge a session's rate limit for a move's points, by their number and exponents.

    Returns whether they have too many digits to parse without yielding to the event loop.
    """
    texts = [text for point in points for text in _coordinate_texts(point)]
    hidden = sum(map(_hidden_digits, texts))
    session.charge(max(0, len(points) - 1) + hidden / _DIGITS_PER_MESSAGE)
    return hidden + sum(map(len, texts)) > _BULKY_DIGITS


def _coordinate_texts(point: Any) -> Iterator[str]:
    """Yield the strings in a point as a client sent it: alone, in a pair, or in an object."""
    if type(point) is dict:
        point = [point.get("exact"), point.get("x"), point.get("y")]
    return (part for part in (point[:3] if type(point) is list else [point]) if type(part) is str)


def _hidden_digits(text: str) -> int:
    """Return a bound on the digits that long exponents, such as `1e-999`, add to a number."""
    return MAX_DIGITS * len(list(islice(_LONG_EXPONENT.finditer(text), 2)))


async def _parse_yielding(points: list[Any], rules: Rules) -> list[Any]:
    """Parse a batch's positions one at a time, yielding to the event loop after each.

    Converting thousand-digit numbers is most of the cost of a ruling.
    """
    arena = ARENAS[rules.arena]
    read = list(arena.positions_in(points, len(points)))
    with suppress(IllegalMove):  # the referee finds the same fault, and reports it
        for index, point in enumerate(read[:MAX_N]):
            if digits := sum(len(text) + _hidden_digits(text) for text in _coordinate_texts(point)):
                read[index] = position = arena.read(point, rules)
                format_position(position)  # just as slow, and cached for the ruling
                # A loop that only yields would keep the GIL from the thread that commits.
                await asyncio.sleep(0.001 if digits > _LONG_DIGITS else 0)
    return read
