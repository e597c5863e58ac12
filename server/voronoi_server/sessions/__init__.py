"""Who is connected, and the way to each of them."""
