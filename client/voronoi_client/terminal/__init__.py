"""The game in a terminal, for `voronoi play`, `voronoi lobby` and `voronoi watch`.

Reading a line (`move_input`) and the views (`game_view`, `listings`) do no I/O. A `Console` shows
views and hands over typed lines, as a live `Screen` or as a `Transcript` of plain text.
"""

__all__: list[str] = []
