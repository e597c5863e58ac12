"""The server's own errors. Those that it sends to clients are `Refused` and `IllegalMove`."""

from voronoi_protocol import Refused, VoronoiError


class CannotStart(VoronoiError):
    """A setting, port or database that the server cannot work with."""


class StoreError(VoronoiError):
    """A database read or write failed."""


class Conflict(StoreError):
    """A write lost a race for a unique key, or its log was rolled back. Nothing was written."""


class Unavailable(StoreError):
    """The database is full, locked or unreachable. A write may or may not have been committed."""


def unavailable_refusal() -> Refused:
    """Return the refusal that a client gets when the database is unavailable."""
    return Refused("unavailable", "The server cannot use its database just now.", retry_after=0.5)
