"""The client library: connect to a server, find games, and play them by hand or with a bot."""

from . import import_path as _  # noqa: F401

# isort: split
from importlib import import_module
from typing import TYPE_CHECKING

from voronoi_protocol import (
    Game,
    IllegalMove,
    InvalidRules,
    Point,
    Record,
    Refused,
    Rules,
    VoronoiError,
    describe_result,
)

from .online.errors import BadSetting, ConnectionLost

if TYPE_CHECKING:
    from voronoi_protocol.messages import Clock

    from .online.blocking import BlockingClient, BlockingMatch, BlockingOffer
    from .online.client import Client
    from .online.connecting import connect
    from .online.match import Match
    from .online.offers import OpenOffer

__all__ = [
    "BadSetting",
    "BlockingClient",
    "BlockingMatch",
    "BlockingOffer",
    "Client",
    "Clock",
    "ConnectionLost",
    "Game",
    "IllegalMove",
    "InvalidRules",
    "Match",
    "OpenOffer",
    "Point",
    "Record",
    "Refused",
    "Rules",
    "VoronoiError",
    "connect",
    "describe_result",
]

_LAZY_IMPORTS = {
    "BlockingClient": ".online.blocking",
    "BlockingMatch": ".online.blocking",
    "BlockingOffer": ".online.blocking",
    "Client": ".online.client",
    "Clock": "voronoi_protocol.messages",
    "Match": ".online.match",
    "OpenOffer": ".online.offers",
    "connect": ".online.connecting",
}
"""The module of each name that is imported on first use."""

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import network code on first use, so that an offline bot's process starts quickly."""
        if name not in _LAZY_IMPORTS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY_IMPORTS[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
