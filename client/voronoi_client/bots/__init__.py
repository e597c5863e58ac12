"""The built-in bots, and loading a bot of your own. A bot is a callable from a game to a batch."""

from .built_in import Bot
from .catalog import BOT_NAMES, bot_arenas, check_arena, make_bot
from .errors import InvalidBot
from .loading import load_bot

__all__ = ["BOT_NAMES", "Bot", "InvalidBot", "bot_arenas", "check_arena", "load_bot", "make_bot"]
