"""What players offer to play, and turning offers into games."""
