"""Live games: the referee and the clocks, and committing each event before it is broadcast."""
