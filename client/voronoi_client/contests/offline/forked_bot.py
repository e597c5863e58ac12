"""A Python bot in a forked process, speaking the protocol of `exec:` bots.

Forking a worker takes milliseconds, so every game gets a bot that remembers no other game.
"""

import inspect
import json
import os
import re
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from voronoi_protocol import Game, IllegalMove, Rules, format_position

from ...bots import Bot, InvalidBot
from ...bots.external.lines import READY, encode, illegal
from ...bots.loading import load_as_main
from .entrants import Entrant

_OURS = re.compile(r"importlib\b|voronoi_client\.(?!bots\.files\.)")


class PythonChild:
    """The parent's handle on the fork. Only a process with one thread may make one."""

    def __init__(
        self, entrant: Entrant, megabytes: int, stdin: int, stdout: int, log: int | None, group: int
    ) -> None:
        self._status: int | None = None
        self._pid = os.fork()
        if self._pid:
            with suppress(OSError):  # both sides join the group, so neither has to wait
                os.setpgid(self._pid, group)
            return
        try:
            os.setpgid(0, group)
            requests, replies = _isolate(stdin, stdout, 2 if log is None else log, megabytes)
            os.chdir(entrant.folder)
            for reply in _serve(entrant.bot, requests):
                replies.write(encode(reply))
                replies.flush()
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def wait(self) -> int:
        return self._reap(0) or 0

    def kill(self) -> None:
        if self._status is None:
            os.kill(self._pid, signal.SIGKILL)

    def _reap(self, flags: int) -> int | None:
        if self._status is None:
            pid, status = os.waitpid(self._pid, flags)
            self._status = os.waitstatus_to_exitcode(status) if pid else None
        return self._status


def _isolate(stdin: int, stdout: int, log: int, megabytes: int) -> tuple[BinaryIO, BinaryIO]:
    """Move the protocol off the standard streams, so that `print` and `input` cannot touch it."""
    import resource  # not on Windows

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for source, target in (os.open(os.devnull, os.O_RDONLY), 0), (log, 1), (log, 2):
        os.dup2(source, target)
    low, high = sorted((stdin, stdout))
    for start, stop in (3, low), (low + 1, high), (high + 1, 1024):  # a worker has only a few
        os.closerange(start, stop)
    if megabytes:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
    return os.fdopen(stdin, "rb"), os.fdopen(stdout, "wb")


def _serve(spec: str, requests: BinaryIO) -> Iterator[object]:
    seed = json.loads(requests.readline())["seed"]
    sys.argv = [spec]
    try:
        bot = load_as_main(spec, seed)
        yield READY
        game = None
        for request in map(json.loads, requests):
            game = game or Game(Rules.from_dict(request["rules"]))
            for batch in request["moves"][game.ply :]:
                game.play(batch)
            game.time_left = request["time_left"]
            yield _reply(bot, game)
    except InvalidBot as error:
        yield {"error": str(error), "code": "missing"}
    except (Exception, SystemExit) as error:
        _print_own_frames(error)
        summary = " ".join(_last_lines(error))
        yield {"error": f"The bot raised {summary}"}


def _reply(bot: Bot, game: Game) -> object:
    batch: Any = bot(game.copy())
    if inspect.iscoroutine(batch):
        import asyncio  # slow to import, and rarely needed

        batch = asyncio.run(batch)
    try:
        return {"move": [format_position(point) for point in game.check(batch)]}
    except IllegalMove as error:
        return {"error": str(illegal(error)), "code": "illegal"}


def _last_lines(error: BaseException) -> list[str]:
    """The exception and its notes, without the source that a `SyntaxError` quotes."""
    return [line.strip() for line in traceback.format_exception_only(error) if line[:1] != " "]


def _print_own_frames(error: BaseException) -> None:
    frames = error.__traceback__
    while frames and _OURS.match(frames.tb_frame.f_globals.get("__name__", "")):
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)
