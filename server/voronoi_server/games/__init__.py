"""Live games: rulings and clocks, and committing each event before it is told."""
