"""The error for a command that cannot work."""

from voronoi_protocol import VoronoiError


class Mistake(VoronoiError):
    """Something on the command line, or in a file that it names, that cannot work."""
