"""The colours, frames and point markers that all the arenas' SVG pictures share."""

from collections.abc import Iterable, Iterator
from html import escape

from ..colors import BLACK, WHITE, Color, color_of_ply, opponent
from ..display import isolated

WIDTH, INK, TICK_COLOR = 720, "#1f2933", "#c2410c"
PREVIEW_SIZE = 1200, 630
TERRITORY_COLORS: dict[Color | None, str] = {WHITE: "#f5d58a", BLACK: "#52606d", None: "#e4e7eb"}
_FILL: dict[Color, str] = {WHITE: "#ffffff", BLACK: INK}

XY = tuple[float, float]


def captioned_svg(shapes: Iterable[str], caption: str, height: int) -> str:
    """Wrap SVG elements in a document with a white background and a caption below them."""
    text = escape(isolated("".join(c if c.isprintable() else " " for c in caption)))
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" '
            'text-anchor="middle">',
            f'<title>{text}</title><rect width="100%" height="100%" fill="#ffffff"/>',
            *shapes,
            f'<text x="{WIDTH // 2}" y="{height - 18}" fill="{INK}">{text}</text>',
            "</svg>\n",
        ]
    )


def preview_svg(shapes: Iterable[str], height: int) -> str:
    """Wrap a board's SVG elements in a document sized for a link preview, with no caption."""
    width, cover_height = PREVIEW_SIZE
    size = f'width="{width}" height="{cover_height}" viewBox="0 0 {WIDTH} {height - 30}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(shapes)}</svg>'


def point_shapes(at: XY, ply: int) -> Iterator[str]:
    """Yield the SVG elements of one point: a disc in its player's colour, with the move number."""
    own = color_of_ply(ply)
    x, y = at
    yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="11" fill="{_FILL[own]}" stroke="{INK}"/>'
    yield f'<text x="{x:.1f}" y="{y + 4:.1f}" fill="{_FILL[opponent(own)]}">{ply + 1}</text>'


def svg_points(places: Iterable[XY]) -> str:
    """Format pixels as the `points` attribute of an SVG polyline or polygon."""
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
