"""A Python bot in a process of its own, speaking the protocol of `exec:` bots."""

import inspect
import json
import os
import re
import sys
import traceback
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from voronoi_protocol import Game, IllegalMove, Rules, format_position

from .built_in import Bot
from .errors import InvalidBot
from .external.lines import READY, encode, illegal_move_fault
from .external.system import Command
from .files import mark_folder_as_shared
from .loading import is_async, load_as_main

_RUNNER_MODULES = re.compile(r"(importlib|asyncio)\b|voronoi_client\.(?!bots\.files\.)")
_HOST = f"import sys; from {__name__} import host; host(*sys.argv[1:])"


def python_command(spec: str, rivals: Sequence[str] | None = None) -> Command:
    """Return the command that runs the Python bot `spec` in a process of its own.

    The process is forked where possible. That takes milliseconds, so every game can have a bot that
    remembers no other game. `rivals` is given for a file among other people's, and lists the
    modules beside it that it may not import.
    """
    arguments = [os.path.expanduser(spec), *([] if rivals is None else [" ".join(rivals)])]
    words = [sys.executable, "-P", "-u", "-c", _HOST, *arguments]
    return Command(words, shortcut=partial(host, *arguments))


def host(spec: str, rivals: str | None = None) -> None:
    """Run the Python bot `spec` in this process, answering JSON lines until standard input ends."""
    if rivals is not None:
        mark_folder_as_shared(Path.cwd(), rivals.split())
    # The protocol moves off the standard streams, so that `print` and `input` cannot touch it.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    for reply in _replies(spec, requests):
        replies.write(encode(reply))
        replies.flush()


def _replies(spec: str, requests: BinaryIO) -> Iterator[object]:
    """Load the bot, and yield the reply to each request line. An error is the last reply."""
    seed = json.loads(requests.readline())["seed"]
    sys.argv = [spec]
    try:
        bot = load_as_main(spec, seed)
        if is_async(bot):
            import_module("asyncio")  # before the clock runs
        yield READY
        game = None
        for request in map(json.loads, requests):
            game = game or Game(Rules.from_dict(request["rules"]))
            for batch in request["moves"][game.ply :]:
                game.play(batch)
            game.time_left = request["time_left"]
            yield _reply_with_move(bot, game)
    except InvalidBot as error:
        yield {"error": str(error), "code": "missing"}
    except (Exception, SystemExit) as error:
        print_own_frames(error)
        # The indented lines are the source that a `SyntaxError` quotes.
        lines = traceback.format_exception_only(error)
        summary = " ".join(line.strip() for line in lines if not line.startswith(" "))
        yield {"error": f"The bot raised {summary}"}


def _reply_with_move(bot: Bot, game: Game) -> object:
    """Ask the bot for a move, and return the reply that holds it or says why it is illegal."""
    batch: Any = bot(game.copy())
    if inspect.iscoroutine(batch):
        import asyncio  # slow to import, and rarely needed

        batch = asyncio.run(batch)
    try:
        return {"move": [format_position(point) for point in game.check(batch)]}
    except IllegalMove as error:
        return {"error": str(illegal_move_fault(error)), "code": "illegal"}


def print_own_frames(error: BaseException) -> None:
    """Print an exception's traceback from the bot's first frame on, without the runner's frames."""
    frames = error.__traceback__
    while frames and _RUNNER_MODULES.match(frames.tb_frame.f_globals.get("__name__", "")):
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)
