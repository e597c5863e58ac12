"""The house bots: ordinary clients, in child processes that live and die with the server."""
