"""Ratings and tournaments. Both are worked out from stored games, by any node, at any time."""
