"""Deleting players and pruning old games, in steps short enough not to delay any game."""
