"""What answers each request of the protocol."""
