"""The built-in bots by name."""

from collections.abc import Callable
from typing import Any

from voronoi_protocol import Game
from voronoi_protocol.errors import quoted

from .antipode import AntipodeBot
from .built_in import BuiltInBot
from .errors import InvalidBot
from .greedy import GreedyBot
from .keypoint import KeypointBot
from .search import SearchBot
from .uniform import RandomBot

_BOT_CLASSES: dict[str, type[BuiltInBot]] = {
    "keypoint": KeypointBot,
    "antipode": AntipodeBot,
    "greedy": GreedyBot,
    "random": RandomBot,
    "search": SearchBot,
}

BOT_NAMES = tuple(_BOT_CLASSES)


def make_bot(
    name: str, seed: int | None = None, **options: object
) -> Callable[[Game[Any]], list[Any]]:
    """Return the built-in bot called `name`, or raise `InvalidBot`.

    The same seed gives the same moves. Options may be given as text.
    """
    bot_class = _bot_class(name)
    for option in options:
        if option not in bot_class.options:
            known = ", ".join(bot_class.options) or "none"
            raise InvalidBot(f"{name} has no option {quoted(option)}: it takes {known}.")
    return bot_class(seed, **options)


def bot_arenas(name: str) -> tuple[str, ...]:
    """Return the arenas that the built-in bot called `name` can play."""
    return _bot_class(name).arenas


def check_arena(spec: str, arena: str) -> None:
    """Raise `InvalidBot` if `spec` names a built-in bot that cannot play the arena."""
    if spec in BOT_NAMES and arena not in bot_arenas(spec):
        able = ", ".join(name for name in BOT_NAMES if arena in bot_arenas(name))
        raise InvalidBot(f"{spec} cannot play the {arena}. Those that can: {able or 'none'}.")


def _bot_class(name: str) -> type[BuiltInBot]:
    """Return the class of the built-in bot called `name`, or raise `InvalidBot`."""
    if name not in BOT_NAMES:
        raise InvalidBot(f"No bot is called {quoted(name)}. They are {', '.join(BOT_NAMES)}.")
    return _BOT_CLASSES[name]
