"""Deleting players and pruning old games, in steps so short that no game waits for them."""
