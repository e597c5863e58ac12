"""Positions on the circle and the line, as people type them."""

import re
from fractions import Fraction
from math import lcm

from voronoi_protocol import (
    GROWTH_LIMIT,
    WHITE,
    Beside,
    Game,
    IllegalMove,
    UnreadablePosition,
    parse_position,
)
from voronoi_protocol.errors import quoted

from .labels import is_label, labelled

PROMPT = "Type a position from 0 to 1, like 1/4, 0.25 or 25%"
HELP = (
    "Positions run from 0 to 1.",
    "1/4 0.25 0,25 25%   the same position; type a batch on one line",
    "W2+ B1- 1/4+        just after, or just before, a point",
    "W2+0.01 1/4-1e-9    so far after, or before, a point",
    "W1..B2              halfway from one point to another",
    "keypoints           show or hide the empty keypoints",
)

_SHIFTED = re.compile(r"(.+?)(?<![eE])([+-])(.*)")
_FINER = 1000  # a hair is this much finer than the board, so hairs never add up to a real gap


def read(text: str, game: Game) -> list[Fraction]:
    words = [part for word in text.split() for part in _at_commas(word.strip(","), game)]
    points = [_point(word, game) for word in words]
    for word, point in zip(words, points, strict=True):
        if word.isdigit() and 1 < point <= 100:
            raise IllegalMove(
                "outside_arena",
                f"{point} is outside the arena: positions run from 0 to 1. Did you mean {point}%?",
            )
    return points


def _at_commas(word: str, game: Game) -> list[str]:
    """A comma is a decimal mark or a separator, whichever gives positions."""
    listed, decimal = [part for part in word.split(",") if part], word.replace(",", ".")
    if not re.search("[0-9],[0-9]", word):
        return listed
    is_list = all(_fits(part, game) and not re.match("0[0-9]", part) for part in listed)
    if _fits(decimal, game):
        if is_list and max(game.batch_sizes, default=0) > 1:
            raise _ambiguous(word, f"write {decimal} for one point, or {' '.join(listed)} for two")
        return [decimal]
    if not is_list and len(listed) > 2 and re.fullmatch("[0-9,]+", word):
        raise _ambiguous(word, "put spaces between positions, like 0,25 0,5")
    return [decimal] if not is_list and re.fullmatch("[0-9]+,[0-9]+%?", word) else listed


def _fits(word: str, game: Game) -> bool:
    try:
        return 0 <= _point(word, game) <= 1
    except IllegalMove:
        return False


def _ambiguous(word: str, advice: str) -> UnreadablePosition:
    return UnreadablePosition("unreadable", f"The comma in {quoted(word)} is ambiguous: {advice}.")


def _point(word: str, game: Game) -> Fraction:
    wraps = game.rules.arena == "circle"
    first, dots, second = word.partition("..")
    if dots and first and second:
        start, end = _anchor(first, game), _anchor(second, game)
        if not wraps:
            return (start + end) / 2
        return (start + ((end - start) % 1 or 1) / Fraction(2)) % 1
    if not (shifted := _SHIFTED.fullmatch(word)):
        return _anchor(word, game)
    try:
        offset = _number(shifted[3], game) if shifted[3] else None
        if not is_label(shifted[1]):
            _number(shifted[1], game)
    except UnreadablePosition:
        return _number(word, game)  # so that the refusal quotes the whole word
    anchor, side = _anchor(shifted[1], game), 1 if shifted[2] == "+" else -1
    if offset is None:
        if game.rules.touching and anchor in (game.black if game.turn == WHITE else game.white):
            return Beside(anchor, side)
        offset = _hair(anchor, game)
    point = anchor + side * offset
    return point % 1 if wraps and 0 <= anchor <= 1 else point


def _anchor(word: str, game: Game) -> Fraction:
    if not is_label(word):
        return _number(word, game)
    return Fraction(*labelled(word, game).as_integer_ratio())


def _number(word: str, game: Game) -> Fraction:
    return parse_position(word, max_digits=4000 + game.denominator.bit_length() // 3)


def _hair(anchor: Fraction, game: Game) -> Fraction:
    """A step far finer than any gap on the board: a power of ten if the growth rule allows."""
    if game.rules.grid:
        return Fraction(1, game.rules.grid)
    scale, power = lcm(game.denominator, anchor.denominator), 1
    while power < _FINER * scale:
        power *= 10
    is_legal = lcm(scale, power) // game.denominator <= GROWTH_LIMIT
    return Fraction(1, power if is_legal else _FINER * scale)
