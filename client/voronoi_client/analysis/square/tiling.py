"""Voronoi cells in floats, one point at a time. A place in the square is the complex x + yi."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import hypot, sqrt
from typing import Self

from voronoi_protocol import BLACK, WHITE, Color, Game, Point

Outline = list[tuple[float, float]]
"""A convex polygon, anticlockwise, measured from its cell's site."""


@dataclass(slots=True)
class Tile:
    """A cell. No new point that is `reach` or more from its site takes any of it."""

    site: complex
    reach: float
    outline: Outline
    area: float
    color: Color


class Tiling:
    """The cells of a position, in the order placed. It never changes, so searches share it."""

    __slots__ = ("of", "sites", "tiles")

    def __init__(self, tiles: Sequence[Tile] = ()) -> None:
        self.tiles = tiles
        self.sites = [tile.site for tile in tiles]
        self.of: dict[Color, list[Tile]] = {WHITE: [], BLACK: []}
        for tile in tiles:
            self.of[tile.color].append(tile)

    @classmethod
    def of_game(cls, game: Game[Point]) -> Self:
        tiling = cls()
        for ply, batch in enumerate(game.moves):
            tiling = tiling.after_all(map(place_of, batch), BLACK if ply % 2 else WHITE)
        return tiling

    def share(self, color: Color) -> float:
        return sum([tile.area for tile in self.of[color]])

    def after(self, place: complex, color: Color) -> Self:
        """With one more point, at an empty place."""
        x, y = place.real, place.imag
        own = [(-x, -y), (1 - x, -y), (1 - x, 1 - y), (-x, 1 - y)]
        tiles = list(self.tiles)
        for index, tile in enumerate(self.tiles):
            away = place - tile.site
            if abs(away) < tile.reach and (rest := _cut(tile.outline, away)) is not tile.outline:
                tiles[index] = _tile(tile.site, rest, tile.color)
                own = _cut(own, -away)
        tiles.append(_tile(place, own, color))
        return type(self)(tiles)

    def after_all(self, places: Iterable[complex], color: Color) -> Self:
        tiling = self
        for place in places:
            tiling = tiling.after(place, color)
        return tiling


def taken(tiles: Iterable[Tile], place: complex) -> tuple[float, complex]:
    """The area that a point at `place` takes from these cells, and the gradient of that area."""
    doubled, slope = 0.0, 0j
    for tile in tiles:
        away = place - tile.site
        if (distance := abs(away)) >= tile.reach or not distance:
            continue
        outline = tile.outline
        # From an origin on the bisector, the new edge adds nothing to the shoelace sum.
        ox, oy = away.real * 0.5, away.imag * 0.5
        px, py = outline[-1]
        px, py = px - ox, py - oy
        before, crossed = px * ox + py * oy, False
        for x, y in outline:
            x -= ox
            y -= oy
            beyond = x * ox + y * oy
            if beyond > 0.0:
                if before > 0.0:
                    doubled += px * y - py * x
                else:
                    part = beyond / (beyond - before)
                    doubled += part * (px * y - py * x)
                    ux, uy = x + part * (px - x), y + part * (py - y)
            elif before > 0.0:
                part = before / (before - beyond)
                doubled += part * (px * y - py * x)
                vx, vy, crossed = px + part * (x - px), py + part * (y - py), True
            px, py, before = x, y, beyond
        if crossed:
            # A point q of the new edge moves outward at (q - place) / distance.
            middle = complex((ux + vx) / 2 - ox, (uy + vy) / 2 - oy)
            slope += middle * (hypot(ux - vx, uy - vy) / distance)
    return doubled / 2, slope


def centroid(tile: Tile) -> complex:
    """The cell's centre of area, measured from its site."""
    total, (px, py) = 0j, tile.outline[-1]
    for x, y in tile.outline:
        total += complex(px + x, py + y) * (px * y - py * x)
        px, py = x, y
    return total / (6 * tile.area) if tile.area > 0 else 0j


def place_of(point: Point) -> complex:
    return complex(float(point.x), float(point.y))


def _cut(outline: Outline, away: complex) -> Outline:
    """What is nearer to the site than to a point so far `away`: the same list if all of it is."""
    ax, ay = away.real, away.imag
    limit = (ax * ax + ay * ay) / 2
    kept, is_cut = [], False
    px, py = outline[-1]
    before = px * ax + py * ay - limit
    for corner in outline:
        x, y = corner
        beyond = x * ax + y * ay - limit
        if before * beyond < 0.0:
            part = before / (before - beyond)
            kept.append((px + part * (x - px), py + part * (y - py)))
        if beyond > 0.0:
            is_cut = True
        else:
            kept.append(corner)
        px, py, before = x, y, beyond
    return kept if is_cut else outline


def _tile(site: complex, outline: Outline, color: Color) -> Tile:
    doubled = farthest = 0.0
    px, py = outline[-1]
    for x, y in outline:
        doubled += px * y - py * x
        if (square := x * x + y * y) > farthest:
            farthest = square
        px, py = x, y
    return Tile(site, 2 * sqrt(farthest), outline, doubled / 2, color)
