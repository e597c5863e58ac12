"""The house bots: ordinary clients, in child processes that start and end with the server."""
