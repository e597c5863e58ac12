"""The errors of analysis."""

from voronoi_protocol import VoronoiError


class CannotAnalyse(VoronoiError, ValueError):
    """A question that has no answer for this game, such as the last batch in mid-game."""


class TooLarge(CannotAnalyse):
    """A search that would take more work than it was allowed."""
