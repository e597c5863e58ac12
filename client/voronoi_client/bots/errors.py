"""The error for a bot that cannot be made."""

from voronoi_protocol import VoronoiError


class InvalidBot(VoronoiError, ValueError):
    """A name, file, function or option that does not give a bot."""
