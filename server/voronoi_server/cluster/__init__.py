"""What joins several nodes into one service."""
