"""The error for a contest that cannot be held."""

from ..errors import VoronoiError


class InvalidContest(VoronoiError, ValueError):
    """Entrants, settings or stored results with which a contest cannot be held."""
