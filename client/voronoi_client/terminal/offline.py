"""Games against a bot, with no server."""

from voronoi_protocol import Color, Rules, opponent

from ..online.thinking import AnyBot
from .afterwards import wish_for_rematch
from .console import Console
from .seats import LocalSeat
from .sitting import Habits, Sitting


async def play_offline(
    console: Console,
    rules: Rules,
    color: Color,
    name: str,
    bot: AnyBot,
    bot_name: str,
    habits: Habits,
) -> None:
    while True:
        seat = LocalSeat(rules, color, name, bot, bot_name)
        await wish_for_rematch(console, await Sitting(console, seat, habits).play())
        color = opponent(color)
