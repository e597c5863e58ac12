"""The server's own errors. What it tells a client is a `Refused` or an `IllegalMove`."""

from voronoi_protocol import Refused, VoronoiError


class CannotStart(VoronoiError):
    """A setting, port or database that the server cannot work with."""


class StoreError(VoronoiError):
    """A read or write that did not go through."""


class Conflict(StoreError):
    """Somebody else won the race, or the log has gone back. Nothing was written."""


class Unavailable(StoreError):
    """The database is full, locked or out of reach. A write may or may not have landed."""


def try_again() -> Refused:
    """What a client hears of `Unavailable`."""
    return Refused("unavailable", "The server cannot use its database just now.", retry_after=0.5)
