"""Games against a bot, with no server."""

from voronoi_protocol import Color, Rules, opponent

from ..online.thinking import AnyBot
from .after_game import until_rematch
from .backends import LocalBackend
from .console import Console
from .game_loop import GameLoop, Preferences


async def play_offline(
    console: Console,
    rules: Rules,
    color: Color,
    name: str,
    bot: AnyBot,
    bot_name: str,
    preferences: Preferences,
) -> None:
    while True:
        backend = LocalBackend(rules, color, name, bot, bot_name)
        await until_rematch(console, await GameLoop(console, backend, preferences).play())
        color = opponent(color)
