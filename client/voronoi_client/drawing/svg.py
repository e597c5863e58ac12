"""A game as an SVG picture. Floats are for the drawing only."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from html import escape
from math import ceil

from voronoi_protocol import BLACK, WHITE, Color, Game, Record, describe_result, opponent, side_of

from ..analysis import describe
from .markers import gaps, markers_of

_DARK, _KEY = "#1f2933", "#c2410c"
_FILL: dict[Color, str] = {WHITE: "#ffffff", BLACK: _DARK}
_TERRITORY: dict[Color, str] = {WHITE: "#f5d58a", BLACK: "#52606d"}
WIDTH = 720
XY = tuple[float, float]


def picture(
    game: Game, xy: Callable[[Fraction | float, float], XY], height: int, wraps: bool
) -> str:
    """The arena in its owners' colours, keypoints as ticks, and points numbered by their turn.

    White's points stand above the line or outside the circle, and Black's on the other side.
    """
    caption = escape(f"{game.rules}. {describe_result(Record.of(game))}")
    shapes = [f'<title>{caption}</title><rect width="100%" height="100%" fill="#ffffff"/>']
    for start, end, color in _cells(game, wraps):
        parts = max(1, ceil((end - start) * 90)) if wraps else 1
        course = [xy(start + (end - start) * i / parts, 0) for i in range(parts + 1)]
        shapes.append(_stroke(course, _TERRITORY[color], 12))
    for keypoint in describe(game).keypoints:
        shapes.append(_stroke([xy(keypoint.position, up) for up in (-12, 12)], _KEY, 3))
    for ply, batch in enumerate(game.moves):
        own: Color = BLACK if ply % 2 else WHITE
        up = -36 if ply % 2 else 36
        for point in batch:
            x, y = xy(float(point) + side_of(point) / 80, up)
            shapes += [
                _stroke([xy(point, 0), (x, y)], _DARK, 1),
                f'<circle cx="{x:.1f}" cy="{y:.1f}" r="11" fill="{_FILL[own]}" stroke="{_DARK}"/>',
                f'<text x="{x:.1f}" y="{y + 4:.1f}" fill="{_FILL[opponent(own)]}">{ply + 1}</text>',
            ]
    shapes.append(f'<text x="{WIDTH // 2}" y="{height - 18}" fill="{_DARK}">{caption}</text>')
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" '
        'text-anchor="middle">'
    )
    return "\n".join([head, *shapes, "</svg>", ""])


def _cells(game: Game, wraps: bool) -> Iterator[tuple[Fraction, Fraction, Color]]:
    """The two halves of each gap, and who owns them."""
    markers = markers_of(game)
    for marker, following, size in gaps(markers, wraps):
        if following is marker and not wraps:
            yield marker.at, Fraction(1), marker.color
            yield Fraction(0), markers[0].at, markers[0].color
        else:
            yield marker.at, marker.at + size / 2, marker.color
            yield marker.at + size / 2, marker.at + size, following.color


def _stroke(course: list[XY], color: str, width: int) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in course)
    return f'<polyline points="{points}" fill="none" stroke="{color}" stroke-width="{width}"/>'
