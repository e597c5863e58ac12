"""The jobs that the page's worker process runs, and its main function."""

import json
import os
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from resvg_py import svg_to_bytes

from voronoi_client.analysis import advise, given_plies, puzzles, review
from voronoi_client.processes.child import Channel
from voronoi_protocol import Game, Record, Refused, Rules, format_position
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.pictures import preview_svg
from voronoi_protocol.contests.openings import random_opening
from voronoi_protocol.errors import CodedError

_NICENESS = 10

_cached_puzzle = lru_cache(maxsize=256)(puzzles.puzzle)


def review_game(record: object) -> bytes:
    """Return the move-by-move review of a finished game's record, as JSON."""
    parsed = Record.from_dict(record)
    return _json_body(review(parsed.game(), given_plies(parsed)).to_dict())


def analyse_position(rules: object, moves: list[Any]) -> bytes:
    """Return the advice for the player to move after `moves`, as JSON."""
    return _json_body(advise(Game(Rules.from_dict(rules), moves)).to_dict())


def attempt_puzzle(grade: str, seed: str, points: list[str]) -> bytes:
    """Return a puzzle, and its state after the solver has played `points`, as JSON."""
    game = _cached_puzzle(grade, seed)
    start = [format_position(point) for [point] in game.moves]
    about = {"id": f"{grade}-{seed}", "grade": grade, "rules": game.rules.to_dict(), "start": start}
    return _json_body(about | puzzles.attempt(game, points).to_dict())


def draw_board(rules: object, moves: list[Any] | None) -> bytes:
    """Return a PNG of the board after `moves`, or of a sample game if `moves` is None."""
    parsed = Rules.from_dict(rules)
    game = Game(parsed, random_opening(parsed, 2 * parsed.n, 1) if moves is None else moves)
    arena = ARENAS[parsed.arena]
    svg = preview_svg(arena.shapes(game.moves, ()), arena.picture_height)
    return svg_to_bytes(svg, background="#ffffff", skip_system_fonts=True)


_JOBS: dict[str, Callable[..., bytes]] = {
    "review": review_game,
    "analysis": analyse_position,
    "puzzle": attempt_puzzle,
    "picture": draw_board,
}


def run_jobs(server: Channel) -> None:
    """Answer each job that the server sends with a response body, or with a `Refused`."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    while True:
        kind, arguments = server.receive()
        try:
            server.send(_JOBS[kind](*arguments))
        except CodedError as error:
            server.send(Refused(error.code, str(error)))


def _json_body(data: object) -> bytes:
    """Return data as the JSON body of an HTTP response."""
    return f"{json.dumps(data)}\n".encode()
