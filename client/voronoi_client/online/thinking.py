"""Calling a bot for its move without blocking the connection."""

import asyncio
import inspect
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeAlias

from voronoi_protocol import Batch, Game, VoronoiError

AnyBot: TypeAlias = Callable[[Game], Batch | Awaitable[Batch]]
"""A plain function, which runs in a thread, or an `async` one, which runs on the event loop."""


async def think(bot: AnyBot, game: Game) -> Batch:
    """Call a bot with a board, and return the batch that it chooses.

    An exception from the bot's own code gets the attribute `in_bot`, so that a command shows its
    traceback.
    """
    try:
        is_async = any(map(inspect.iscoroutinefunction, (bot, type(bot).__call__)))
        batch = bot(game) if is_async else await _call_in_thread(bot, game)
        return await batch if isinstance(batch, Awaitable) else batch
    except Exception as error:
        # Of our own errors, only a wrong value comes from the bot's code.
        if isinstance(error, ValueError) or not isinstance(error, VoronoiError):
            vars(error)["in_bot"] = getattr(error, "in_bot", True)
        raise
    except SystemExit as error:  # an exit must not look like success
        raise RuntimeError(f"The bot raised {error!r} instead of moving.") from error


async def _call_in_thread(bot: AnyBot, game: Game) -> Batch | Awaitable[Batch]:
    """Call a plain bot in a new daemon thread, and return what it returns.

    With no pool, no game waits for a free thread, and a bot that hangs cannot block the exit.
    """
    loop = asyncio.get_running_loop()
    done = asyncio.Event()
    results: list[Batch | Awaitable[Batch]] = []
    errors: list[BaseException] = []
    limit = 2 * game.rules.n + 100  # a generator may be endless

    def run() -> None:
        """Call the bot in this thread, store its move or its exception, and wake the event loop."""
        try:
            batch = bot(game)
            results.append(list(islice(batch, limit)) if isinstance(batch, Iterator) else batch)
        except BaseException as error:
            errors.append(error)
        with suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(done.set)

    threading.Thread(target=run, name="voronoi-bot", daemon=True).start()
    await done.wait()
    if errors and not isinstance(errors[0], Exception | SystemExit):
        raise SystemExit(errors[0])  # raised as it is, it would look like Ctrl-C or a cancellation
    if errors:
        raise errors[0]
    return results[0]
