"""The web page: its files, its link previews, and the analysis that it asks the server for."""
