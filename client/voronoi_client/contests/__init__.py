"""Contests between bots: `offline` plays them on this machine, and `report` writes the results.

The names in this package itself are those of `voronoi_protocol.contests`: pairings, standings and
ratings.
"""

from voronoi_protocol.contests import *  # noqa: F403
from voronoi_protocol.contests import __all__ as __all__
