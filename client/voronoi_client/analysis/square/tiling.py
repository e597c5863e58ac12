"""Voronoi cells in floats, one point at a time. A place in the square is the complex x + yi."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import hypot, sqrt
from typing import Self

from voronoi_protocol import BLACK, WHITE, Color, Game, Point
from voronoi_protocol.colors import color_of_ply

from .legal_places import LegalPlaces

Outline = list[tuple[float, float]]
"""A convex polygon, anticlockwise, measured from its cell's site."""


@dataclass(slots=True)
class Tile:
    """A point's Voronoi cell. No new point takes any of it from a distance of `reach` or more."""

    site: complex
    reach: float
    outline: Outline
    area: float
    color: Color


class Tiling:
    """A board's Voronoi cells, in the order placed, and the positions that its rules allow.

    It never changes, so searches can share it.
    """

    __slots__ = ("legal", "sites", "tiles", "tiles_of")

    def __init__(self, legal: LegalPlaces, tiles: Sequence[Tile] = ()) -> None:
        self.legal, self.tiles = legal, tiles
        self.sites = [tile.site for tile in tiles]
        self.tiles_of: dict[Color, list[Tile]] = {WHITE: [], BLACK: []}
        for tile in tiles:
            self.tiles_of[tile.color].append(tile)

    @classmethod
    def of_game(cls, game: Game[Point]) -> Self:
        """Build the Voronoi cells of a game on the square."""
        tiling = cls(LegalPlaces(game.rules))
        for ply, batch in enumerate(game.moves):
            tiling = tiling.after_all(map(place_of, batch), color_of_ply(ply))
        return tiling

    def share(self, color: Color) -> float:
        """Return the total area of a side's cells."""
        return sum([tile.area for tile in self.tiles_of[color]])

    def after(self, place: complex, color: Color) -> Self:
        """Return a new tiling with one more point, at an empty position."""
        x, y = place.real, place.imag
        own = [(-x, -y), (1 - x, -y), (1 - x, 1 - y), (-x, 1 - y)]
        tiles = list(self.tiles)
        for index, tile in enumerate(self.tiles):
            away = place - tile.site
            if abs(away) < tile.reach and (rest := _clip(tile.outline, away)) is not tile.outline:
                tiles[index] = _measured_tile(tile.site, rest, tile.color)
                own = _clip(own, -away)
        tiles.append(_measured_tile(place, own, color))
        return type(self)(self.legal, tiles)

    def after_all(self, places: Iterable[complex], color: Color) -> Self:
        """Return a new tiling with a point of one colour added at each of `places`."""
        tiling = self
        for place in places:
            tiling = tiling.after(place, color)
        return tiling


def area_taken(tiles: Iterable[Tile], place: complex) -> tuple[float, complex]:
    """Return the area that a new point at `place` takes from `tiles`, and that area's gradient."""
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
    """Return a cell's centre of area, measured from its site."""
    total, (px, py) = 0j, tile.outline[-1]
    for x, y in tile.outline:
        total += complex(px + x, py + y) * (px * y - py * x)
        px, py = x, y
    return total / (6 * tile.area) if tile.area > 0 else 0j


def place_of(point: Point) -> complex:
    """Convert an exact point into the complex number x + yi."""
    return complex(float(point.x), float(point.y))


def _clip(outline: Outline, away: complex) -> Outline:
    """Clip a cell's outline to the part nearer to its site than to a point at the offset `away`.

    If nothing is cut off, the same list is returned.
    """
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


def _measured_tile(site: complex, outline: Outline, color: Color) -> Tile:
    """Build a Voronoi cell from its outline, with its area and how far off a point can cut it."""
    doubled = farthest = 0.0
    px, py = outline[-1]
    for x, y in outline:
        doubled += px * y - py * x
        if (square := x * x + y * y) > farthest:
            farthest = square
        px, py = x, y
    return Tile(site, 2 * sqrt(farthest), outline, doubled / 2, color)
