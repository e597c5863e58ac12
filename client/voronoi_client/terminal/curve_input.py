"""Parsing positions on the circle and the line, as people type them."""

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

from .labels import is_label, position_of_label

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
_FINER = 1000  # a tiny step is this much finer than the board, so steps never add up to a gap


def parse(text: str, game: Game) -> list[Fraction]:
    """Parse a typed line as positions on a curve, or raise `IllegalMove`."""
    words = [part for word in text.split() for part in _split_at_commas(word.strip(","), game)]
    points = [_parse_word(word, game) for word in words]
    for word, point in zip(words, points, strict=True):
        if word.isdigit() and 1 < point <= 100:
            raise IllegalMove(
                "outside_arena",
                f"{point} is outside the arena: positions run from 0 to 1. Did you mean {point}%?",
            )
    return points


def _split_at_commas(word: str, game: Game) -> list[str]:
    """Split a word at its commas, or read the comma as a decimal mark, whichever gives positions.

    Raise `UnreadablePosition` if both readings could be meant.
    """
    listed, decimal = [part for part in word.split(",") if part], word.replace(",", ".")
    if not re.search("[0-9],[0-9]", word):
        return listed
    is_list = all(_is_position(part, game) and not re.match("0[0-9]", part) for part in listed)
    if _is_position(decimal, game):
        if is_list and max(game.batch_sizes, default=0) > 1:
            raise _comma_error(
                word, f"write {decimal} for one point, or {' '.join(listed)} for two"
            )
        return [decimal]
    if not is_list and len(listed) > 2 and re.fullmatch("[0-9,]+", word):
        raise _comma_error(word, "put spaces between positions, like 0,25 0,5")
    return [decimal] if not is_list and re.fullmatch("[0-9]+,[0-9]+%?", word) else listed


def _is_position(word: str, game: Game) -> bool:
    """Return whether a word parses as a position from 0 to 1."""
    try:
        return 0 <= _parse_word(word, game) <= 1
    except IllegalMove:
        return False


def _comma_error(word: str, advice: str) -> UnreadablePosition:
    """Return the error for a typed comma that could be a decimal mark or a separator."""
    return UnreadablePosition("unreadable", f"The comma in {quoted(word)} is ambiguous: {advice}.")


def _parse_word(word: str, game: Game) -> Fraction:
    """Parse one position: a number, a label, a midpoint like `W1..B2`, or an offset like `W2+`."""
    wraps = game.rules.arena == "circle"
    first, dots, second = word.partition("..")
    if dots and first and second:
        start, end = _parse_anchor(first, game), _parse_anchor(second, game)
        if not wraps:
            return (start + end) / 2
        return (start + ((end - start) % 1 or 1) / Fraction(2)) % 1
    if not (shifted := _SHIFTED.fullmatch(word)):
        return _parse_anchor(word, game)
    try:
        offset = _parse_number(shifted[3], game) if shifted[3] else None
        if not is_label(shifted[1]):
            _parse_number(shifted[1], game)
    except UnreadablePosition:
        return _parse_number(word, game)  # so that the refusal quotes the whole word
    anchor, side = _parse_anchor(shifted[1], game), 1 if shifted[2] == "+" else -1
    if offset is None:
        if game.rules.touching and anchor in (game.black if game.turn == WHITE else game.white):
            return Beside(anchor, side)
        offset = _smallest_step(anchor, game)
    point = anchor + side * offset
    return point % 1 if wraps and 0 <= anchor <= 1 else point


def _parse_anchor(word: str, game: Game) -> Fraction:
    """Parse a number, or a label like `W2` (White's second point), as a plain fraction.

    For a point placed against another, such as `1/4+`, the result is 1/4.
    """
    if not is_label(word):
        return _parse_number(word, game)
    return Fraction(*position_of_label(word, game).as_integer_ratio())


def _parse_number(word: str, game: Game) -> Fraction:
    """Parse a number, allowing as many digits as a position on this board can need."""
    return parse_position(word, max_digits=4000 + game.denominator.bit_length() // 3)


def _smallest_step(anchor: Fraction, game: Game) -> Fraction:
    """Return the offset that a bare sign means in a typed position like `W2+` or `0.5-`.

    On a grid it is one cell. Otherwise it is far finer than any gap on the board, and a power of
    ten if the limit on how fast denominators may grow allows.
    """
    if game.rules.grid:
        return Fraction(1, game.rules.grid)
    scale, power = lcm(game.denominator, anchor.denominator), 1
    while power < _FINER * scale:
        power *= 10
    is_legal = lcm(scale, power) // game.denominator <= GROWTH_LIMIT
    return Fraction(1, power if is_legal else _FINER * scale)
