"""Bots in processes of their own, which speak JSON lines. `docs/exec-bots.md` has the protocol."""

from ..errors import BotFault
from .program import ExecBot

__all__ = ["BotFault", "ExecBot"]
