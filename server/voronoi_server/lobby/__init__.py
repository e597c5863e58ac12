"""What players offer to play, and starting games from those offers."""
