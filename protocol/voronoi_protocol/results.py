"""A game's result in words. Both functions can also be imported from `voronoi_protocol`."""

from .numerals import approximate
from .records import describe_result

__all__ = ["approximate", "describe_result"]
