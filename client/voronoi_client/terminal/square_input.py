"""Parsing positions on the square, as people type them."""

import re
from contextlib import suppress
from fractions import Fraction
from math import isqrt

from voronoi_protocol import Game, IllegalMove, Point, UnreadablePosition, parse_point
from voronoi_protocol.arenas.spacing import min_squared_distance
from voronoi_protocol.errors import quoted
from voronoi_protocol.numerals import format_exact

from .labels import LABEL, position_of_label

PROMPT = "Type a point as x,y from 0 to 1, like 1/4,1/2 or 0.25,0.5"
HELP = (
    "A point is x,y. 0,0 is the bottom left and 1,1 the top right. × marks what is too close to "
    "a point to be played.",
    "1/4,1/2 (0.25 0.5)  the same point, as is 25%,50%",
    "0.2,0.2 0.8,0.8     a batch, on one line",
    "W2n W2se B1w        as close as is allowed, in that compass direction",
    "W2+0.1,-0.05        so far to the right of a point, and up from it",
    "W1..B2              halfway from one point to another",
)

_BESIDE = re.compile(rf"({LABEL})([ns]?)([ew]?)", re.IGNORECASE)
_BETWEEN = re.compile(rf"({LABEL})\.\.({LABEL})")
_SHIFTED = re.compile(rf"({LABEL})([+-].*)")
_DECIMAL_COMMA = re.compile("(?<=[0-9]),(?=[0-9])")
_COMPASS_SIGNS = {"n": 1, "e": 1, "s": -1, "w": -1, "": 0}


def parse(text: str, game: Game[Point]) -> list[Point]:
    """Parse a typed line as positions on the square, or raise `IllegalMove`.

    A comma between digits separates x from y, unless the line makes a whole move only with decimal
    commas, as in `0,5 0,25`. A line that makes a whole move either way is refused as ambiguous.
    """
    decimal = None
    if (respelt := _DECIMAL_COMMA.sub(".", text)) != text:
        with suppress(IllegalMove):
            decimal = _parse_points(respelt, game)
    try:
        points = _parse_points(text, game)
    except IllegalMove:
        if decimal is None:
            raise
        return decimal
    if decimal is None or not _is_batch(decimal, game):
        return points
    if _is_batch(points, game):
        listed = " ".join(f"({format_exact(x)}, {format_exact(y)})" for x, y in points)
        raise UnreadablePosition(
            "unreadable",
            f"The commas in {quoted(text)} are ambiguous: write {listed} or {respelt}.",
        )
    return decimal


def _is_batch(points: list[Point], game: Game[Point]) -> bool:
    """Return whether points are distinct, and as many as the side to move may place."""
    return len(points) in game.batch_sizes and len(set(points)) == len(points)


def _parse_points(text: str, game: Game[Point]) -> list[Point]:
    """Parse text as points, reading every comma as a separator.

    Numbers pair up in order, but never across two words that have commas of their own.
    """
    points: list[Point] = []
    lone: list[str] = []
    for word in re.sub(" ?,[ ,]*", ",", text).split():
        parts = [part for part in word.split(",") if part]
        if lone and len(parts) > 1:
            raise _not_a_point(lone[0])
        parts, lone = lone + parts, []
        is_number = len(parts) == 1
        while parts:
            first = parts.pop(0)
            if point := _parse_labelled(first, game):
                points.append(point)
            elif parts:
                points.append(_parse_coordinates(first, parts.pop(0), game))
            elif is_number:
                lone = [first]
            else:
                raise _not_a_point(word)
    if lone:
        raise _not_a_point(lone[0])
    return points


def _parse_coordinates(x: str, y: str, game: Game[Point]) -> Point:
    """Parse two coordinates as a point, or as an offset from a label, like `W2+0.1` and `-0.05`.

    Whole numbers above 1 are refused, with a guess at the unit that was meant.
    """
    if shifted := _SHIFTED.fullmatch(x):
        start, step = position_of_label(shifted[1], game), parse_point((shifted[2], y))
        return Point(start.x + step.x, start.y + step.y)
    point, grid = parse_point((x, y)), game.rules.grid or 1
    if re.fullmatch("0[0-9]+", y):  # 0,01 is a decimal, and not the corner 0,1
        raise _not_a_point(f"{x},{y}")
    if x.isdigit() and y.isdigit() and (most := max(point)) > 1:
        if not point.x and grid > 10**4:
            raise _not_a_point(f"{x},{y}")
        if grid <= 10**4:
            side, unit = grid, f"/{grid}"
        else:
            side, unit = (100, "%") if most <= 100 else (1000, "/1000")
        guess = f" Did you mean {x}{unit},{y}{unit}?" * (most <= side)
        raise IllegalMove(
            "outside_arena",
            f"{quoted(f'{x},{y}')} is outside the arena: x and y run from 0 to 1.{guess}",
        )
    return point


def _parse_labelled(word: str, game: Game[Point]) -> Point | None:
    """Parse a position that is typed relative to points on the square, or else return None.

    `W2` is White's second point, `W2ne` the nearest position north-east of it that the spacing
    allows, and `W1..B2` the midpoint of two points.
    """
    if between := _BETWEEN.fullmatch(word):
        start, end = position_of_label(between[1], game), position_of_label(between[2], game)
        return Point((start.x + end.x) / 2, (start.y + end.y) / 2)
    if not (beside := _BESIDE.fullmatch(word)):
        return None
    start, grid = position_of_label(beside[1], game), game.rules.grid or 1
    up, right = _COMPASS_SIGNS[beside[2].lower()], _COMPASS_SIGNS[beside[3].lower()]
    least = min_squared_distance(game.rules.spacing, grid)
    step = Fraction(isqrt((least - 1) // (2 if up and right else 1)) + 1, grid)
    return Point(start.x + right * step, start.y + up * step)


def _not_a_point(word: str) -> UnreadablePosition:
    """Return the error for a word that is not both coordinates of a point."""
    return UnreadablePosition(
        "unreadable", f"{quoted(word)} is not a point: write its x and y like 1/4,1/2 or 0.25,0.5."
    )
