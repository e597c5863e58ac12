"""The Voronoi game server. Its public surface is the `voronoi-server` command."""

__all__: list[str] = []
