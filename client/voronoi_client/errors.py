"""The error that a command raises for a user's mistake."""

from voronoi_protocol import VoronoiError


class Mistake(VoronoiError):
    """A mistake on the command line or in a file that it names, reported as one line."""
