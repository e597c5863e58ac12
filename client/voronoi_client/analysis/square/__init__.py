"""The square in floats, for bots and reviews. Nothing here takes part in a ruling."""
