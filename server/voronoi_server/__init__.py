"""The Voronoi game's server. It needs the extra `server`; `voronoi-server` is its command."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import CannotStart

if TYPE_CHECKING:
    from .server import Server
    from .settings import Limits, Settings

__all__ = ["CannotStart", "Limits", "Server", "Settings"]

_LAZY_MODULES = {"Server": "server", "Limits": "settings", "Settings": "settings"}


def __getattr__(name: str) -> object:
    """Import a public name on first use, so that the command can report a missing extra."""
    if name not in _LAZY_MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_LAZY_MODULES[name]}", __name__), name)
