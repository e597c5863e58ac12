"""Live games: the referee who rules, the tables that commit and tell, and the time they keep."""
