"""The built-in bots by name."""

from collections.abc import Callable
from fractions import Fraction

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
) -> Callable[[Game], list[Fraction]]:
    """A built-in bot. The same seed gives the same moves. Options may be given as text."""
    if name not in BOT_NAMES:
        raise InvalidBot(f"No bot is called {quoted(name)}. They are {', '.join(BOT_NAMES)}.")
    player = _PLAYERS[name]
    for option in options:
        if option not in player.options:
            known = ", ".join(player.options) or "none"
            raise InvalidBot(f"{name} has no option {quoted(option)}: it takes {known}.")
    return player(seed, **options)
