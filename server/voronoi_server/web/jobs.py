"""The worker process: a job on each line in, and its answer on a line out.

It ends when its input closes, even in mid-job, and the system closes that however the server ends.
"""

import json
import os
import signal
import sys
import threading
from base64 import b64encode
from collections.abc import Callable
from functools import lru_cache
from queue import SimpleQueue
from typing import Any

from resvg_py import svg_to_bytes

from voronoi_client.analysis import advise, given_plies, puzzles, review
from voronoi_protocol import Game, Record, Rules, format_position
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.pictures import cover
from voronoi_protocol.contests.openings import random_opening
from voronoi_protocol.errors import CodedError

_NICE = 10

_puzzle = lru_cache(maxsize=256)(puzzles.puzzle)


def review_of(record: object) -> object:
    read = Record.from_dict(record)
    return review(read.game(), given_plies(read)).to_dict()


def advice_for(rules: object, moves: list[Any]) -> object:
    return advise(Game(Rules.from_dict(rules), moves)).to_dict()


def puzzle_after(grade: str, seed: str, points: list[str]) -> object:
    game = _puzzle(grade, seed)
    start = [format_position(point) for [point] in game.moves]
    about = {"id": f"{grade}-{seed}", "grade": grade, "rules": game.rules.to_dict(), "start": start}
    return about | puzzles.attempt(game, points).to_dict()


def picture_of(rules: object, moves: list[Any] | None) -> object:
    """A PNG in Base64. With no moves given, it is of a sample game."""
    read = Rules.from_dict(rules)
    game = Game(read, random_opening(read, 2 * read.n, 1) if moves is None else moves)
    arena = ARENAS[read.arena]
    svg = cover(arena.shapes(game.moves, ()), arena.picture_height)
    return b64encode(svg_to_bytes(svg, background="#ffffff", skip_system_fonts=True)).decode()


_JOBS: dict[str, Callable[..., object]] = {
    "review": review_of,
    "analysis": advice_for,
    "puzzle": puzzle_after,
    "picture": picture_of,
}


def listen(jobs: SimpleQueue[bytes]) -> None:
    with open(sys.stdin.fileno(), "rb", closefd=False) as lines:
        for line in lines:
            jobs.put(line)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server hears Ctrl-C too, and ends this
    if hasattr(os, "nice"):
        os.nice(_NICE)
    jobs = SimpleQueue[bytes]()
    threading.Thread(target=listen, args=(jobs,), daemon=True).start()
    while True:
        kind, *arguments = json.loads(jobs.get())
        try:
            print(json.dumps(_JOBS[kind](*arguments)), flush=True)
        except CodedError as refusal:
            print("!" + json.dumps([refusal.code, str(refusal)]), flush=True)


if __name__ == "__main__":
    main()
