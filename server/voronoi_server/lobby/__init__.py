"""Who is online, what they offer to play, and turning offers into games."""
