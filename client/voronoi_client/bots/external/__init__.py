"""Bots in processes of their own, which speak the JSON lines of docs/reference/exec-bots.md."""

from ..errors import BotFault
from .program import ExecBot

__all__ = ["BotFault", "ExecBot"]
