"""The built-in bots by name."""

from collections.abc import Callable
from typing import Any

from voronoi_protocol import Game
from voronoi_protocol.errors import quoted

from .antipode import Antipode
from .errors import InvalidBot
from .greedy import Greedy
from .keypoint import Keypoint
from .player import Player
from .search import Search
from .uniform import Uniform

_PLAYERS: dict[str, type[Player]] = {
    "keypoint": Keypoint,
    "antipode": Antipode,
    "greedy": Greedy,
    "random": Uniform,
    "search": Search,
}

BOT_NAMES = tuple(_PLAYERS)


def make_bot(
    name: str, seed: int | None = None, **options: object
) -> Callable[[Game[Any]], list[Any]]:
    """A built-in bot. The same seed gives the same moves. Options may be given as text."""
    player = _player(name)
    for option in options:
        if option not in player.options:
            known = ", ".join(player.options) or "none"
            raise InvalidBot(f"{name} has no option {quoted(option)}: it takes {known}.")
    return player(seed, **options)


def bot_arenas(name: str) -> tuple[str, ...]:
    """The arenas that a built-in bot plays."""
    return _player(name).arenas


def check_arena(spec: str, arena: str) -> None:
    """Raise `InvalidBot` if `spec` names a built-in bot that cannot play the arena."""
    if spec in BOT_NAMES and arena not in bot_arenas(spec):
        able = ", ".join(name for name in BOT_NAMES if arena in bot_arenas(name))
        raise InvalidBot(f"{spec} cannot play the {arena}. Those that can: {able or 'none'}.")


def _player(name: str) -> type[Player]:
    if name not in BOT_NAMES:
        raise InvalidBot(f"No bot is called {quoted(name)}. They are {', '.join(BOT_NAMES)}.")
    return _PLAYERS[name]
