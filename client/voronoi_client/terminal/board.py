"""The board: a picture for the territory, and a list for what no picture can resolve."""

from collections.abc import Sequence
from math import ceil

from voronoi_protocol import Game

from .arenas import RING_HEIGHT, RING_WIDTH, ring, strip
from .ink import LAND, STONES, Line, Look, Span, abreast, length, stacked, tabulated, wrapped
from .numerals import gap, spell
from .stones import Stone, stones_of

_WIDEST = 101
_GUTTER = 3


def draw_board(game: Game, look: Look) -> list[Line]:
    stones, wraps = stones_of(game), game.rules.arena == "circle"
    if wraps and look.height >= RING_HEIGHT and look.width >= RING_WIDTH:
        beside, whole = _listing(stones, wraps, look.width - RING_WIDTH - 1, RING_HEIGHT)
        if whole and look.width >= RING_WIDTH + 25:
            return abreast([ring(stones), beside], 1)
        below, whole = _listing(stones, wraps, look.width, look.height - RING_HEIGHT - 1)
        if whole:
            return stacked(ring(stones), below)
    picture = strip(stones, min(look.width, _WIDEST), wraps=wraps)
    if look.height < len(picture) + 3:
        return picture[-look.height :] if look.height > 0 else []
    listing, _ = _listing(stones, wraps, look.width, look.height - len(picture) - 1)
    return stacked(picture, listing)


def _listing(
    stones: Sequence[Stone], wraps: bool, width: int, height: int
) -> tuple[list[Line], bool]:
    """The points in order, in as many columns as it takes, and whether they all fit."""
    if not stones:
        return [], True
    rows = [
        ((stone.style, f"{STONES[stone.color]} {stone.label}"), ("", spell(stone.position)), after)
        for stone, after in zip(stones, _gaps(stones, wraps), strict=True)
    ]
    header, *lines = tabulated([(("", ""), ("dim", "at"), ("dim", "gap to next")), *rows])
    needed = max(map(length, (header, *lines)))
    if needed > width:
        header, *lines = tabulated([(("", ""), ("dim", "at")), *(row[:2] for row in rows)])
    columns = max(1, (width + _GUTTER) // (needed + _GUTTER))
    depth, more = ceil(len(lines) / columns), []
    if len(lines) < min(height, 11):
        depth = len(lines)
    elif depth >= height:
        depth = max(0, height - 2)
        newest = next(index for index, stone in enumerate(stones) if stone.fresh)
        start = max(0, min(newest - depth * columns // 2, len(lines) - depth * columns))
        lines = lines[start : start + depth * columns]
        more = wrapped(f"{len(stones) - len(lines)} more: type points", width, "dim")
    blocks = [[header, *lines[at : at + depth]] for at in range(0, len(lines), depth or 1)]
    listing = abreast(blocks, _GUTTER) if blocks else []
    return listing + more, not more and needed <= width


def _gaps(stones: Sequence[Stone], wraps: bool) -> list[Span]:
    """The gap after each stone, between two signs for who owns its halves."""
    gaps: list[Span] = []
    for stone, following in zip(stones, [*stones[1:], None], strict=True):
        other = following or (stones[0] if wraps else stone)
        size = (following.at if following else 1 + (other.at if wraps else 0)) - stone.at
        text = f"{LAND[stone.color]}{LAND[other.color]} {gap(size)}"
        gaps.append((stone.color if other.color == stone.color else "dim", text))
    return gaps
