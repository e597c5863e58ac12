"""The game in a terminal, for `voronoi play`, `voronoi lobby` and `voronoi watch`.

Parsing a move (`move_input`) and the views (`game_view`, `listings`) do no I/O. A `Console` shows
views and reads typed lines. It is a full-screen `Screen`, or a `Transcript` of plain text.
"""

__all__: list[str] = []
