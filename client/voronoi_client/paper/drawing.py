"""A game as an SVG picture. Floats are for the drawing only."""

from collections.abc import Iterator
from fractions import Fraction
from html import escape
from math import ceil, cos, sin, tau

from voronoi_protocol import BLACK, WHITE, Color, Game, Record, describe_result, opponent, side_of

from ..analysis import describe

_INK, _KEY = "#1f2933", "#c2410c"
_FILL: dict[Color, str] = {WHITE: "#ffffff", BLACK: _INK}
_LAND: dict[Color, str] = {WHITE: "#f5d58a", BLACK: "#52606d"}
_WIDTH, _MARGIN, _RADIUS = 720, 40, 115


def draw(game: Game) -> str:
    """The arena in its owners' colours, keypoints as ticks, and points numbered by their turn.

    White's points stand above the line or outside the circle, and Black's on the other side.
    """
    is_line = game.rules.arena == "line"
    height = 170 if is_line else 390
    caption = escape(f"{game.rules}. {describe_result(Record.of(game))}")

    def xy(at: Fraction | float, up: float = 0) -> tuple[float, float]:
        if is_line:
            return _MARGIN + float(at) * (_WIDTH - 2 * _MARGIN), 70 - up
        angle = float(at) * tau
        return _WIDTH / 2 + (_RADIUS + up) * sin(angle), 180 - (_RADIUS + up) * cos(angle)

    shapes = [f'<title>{caption}</title><rect width="100%" height="100%" fill="#ffffff"/>']
    for start, end, color in _cells(game):
        parts = 1 if is_line else max(1, ceil((end - start) * 90))
        course = [xy(start + (end - start) * i / parts) for i in range(parts + 1)]
        shapes.append(_stroke(course, _LAND[color], 12))
    for keypoint in describe(game).keypoints:
        shapes.append(_stroke([xy(keypoint.position, up) for up in (-12, 12)], _KEY, 3))
    for ply, batch in enumerate(game.moves):
        own: Color = BLACK if ply % 2 else WHITE
        up = -36 if ply % 2 else 36
        for point in batch:
            x, y = xy(float(point) + side_of(point) / 80, up)
            shapes += [
                _stroke([xy(point), (x, y)], _INK, 1),
                f'<circle cx="{x:.1f}" cy="{y:.1f}" r="11" fill="{_FILL[own]}" stroke="{_INK}"/>',
                f'<text x="{x:.1f}" y="{y + 4:.1f}" fill="{_FILL[opponent(own)]}">{ply + 1}</text>',
            ]
    shapes.append(f'<text x="{_WIDTH // 2}" y="{height - 18}" fill="{_INK}">{caption}</text>')
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="13" '
        'text-anchor="middle">'
    )
    return "\n".join([head, *shapes, "</svg>", ""])


def _cells(game: Game) -> Iterator[tuple[Fraction, Fraction, Color]]:
    """The two parts of each interval, and who owns them."""
    owners: dict[Fraction, Color] = dict.fromkeys(game.white, WHITE)
    for each in describe(game).intervals:
        first, second = owners.get(each.start, BLACK), owners.get(each.end, BLACK)
        if each.border:
            yield each.start, Fraction(1), first
            yield Fraction(0), each.end, second
        else:
            middle = each.start + each.length / 2
            yield each.start, middle, first
            yield middle, each.start + each.length, second


def _stroke(course: list[tuple[float, float]], color: str, width: int) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in course)
    return f'<polyline points="{points}" fill="none" stroke="{color}" stroke-width="{width}"/>'
