"""Who is connected, and how to send them messages."""
