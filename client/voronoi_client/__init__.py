"""The client library: connect to a server, find games, and play them by hand or with a bot."""

from importlib import import_module
from typing import TYPE_CHECKING

from voronoi_protocol import (
    Game,
    IllegalMove,
    InvalidRules,
    Record,
    Refused,
    Rules,
    VoronoiError,
    describe_result,
)

from .errors import BadSetting, ConnectionLost

if TYPE_CHECKING:
    from voronoi_protocol.messages import Clock

    from .blocking import BlockingClient, BlockingMatch, BlockingOffer
    from .client import Client
    from .connecting import connect
    from .match import Match
    from .offers import OpenOffer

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
    "Record",
    "Refused",
    "Rules",
    "VoronoiError",
    "connect",
    "describe_result",
]

_HOMES = {
    "BlockingClient": ".blocking",
    "BlockingMatch": ".blocking",
    "BlockingOffer": ".blocking",
    "Client": ".client",
    "Clock": "voronoi_protocol.messages",
    "Match": ".match",
    "OpenOffer": ".offers",
    "connect": ".connecting",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The network code loads on first use, so a bot's own process starts quickly offline."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
