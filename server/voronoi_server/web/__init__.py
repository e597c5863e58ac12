"""The web page: its files, and the reviews that its replays show."""
