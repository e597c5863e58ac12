"""Contests on one machine: `offline` plays them, and `report` writes them up.

The names here are the arithmetic of `voronoi_protocol.contests`.
"""

from voronoi_protocol.contests import *  # noqa: F403
from voronoi_protocol.contests import __all__ as __all__
