"""Styled lines, and fitting them to a terminal. No style carries meaning by itself."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from rich.cells import cell_len, set_cell_size

from ..text import plain

Span: TypeAlias = tuple[str, str]
"""A style (white, black, dim, bold, alarm, or none) and its text."""
Line: TypeAlias = list[Span]

_ASCII = str.maketrans("○●◆░▓·×►≈…←→", "O@*:#.x>~~<>")
_FILLER = "\0"


class Viewport(NamedTuple):
    """The room to draw in, and what has been typed but not yet entered."""

    width: int
    height: int = 1000
    typed: str = ""


class View:
    """What a console shows. The head and foot may tick; the body depends only on the `Viewport`."""

    def head(self, width: int) -> list[Line]:
        return []

    def body(self, viewport: Viewport) -> list[Line]:
        return []

    def foot(self, width: int) -> list[Line]:
        return []

    def whole(self, width: int) -> list[Line]:
        return stacked(self.head(width), self.body(Viewport(width)), self.foot(width))

    def spoken(self, width: int) -> list[Line]:
        """For a screen reader: no picture."""
        return self.whole(width)


class Notice(View):
    """Some paragraphs under a heading."""

    def __init__(self, heading: str, *paragraphs: str) -> None:
        self._heading, self._paragraphs = heading, paragraphs

    def head(self, width: int) -> list[Line]:
        return wrapped(self._heading, width, "bold")

    def body(self, viewport: Viewport) -> list[Line]:
        return [line for text in self._paragraphs for line in wrapped(text, viewport.width)]


def wrapped(text: str, width: int, style: str = "") -> list[Line]:
    """A paragraph. Its later lines hang under the text after its last run of spaces."""
    text = plain(text)
    if not text.isascii():  # textwrap counts characters, so a wide one is made two
        text = "".join(c + _FILLER * (cell_len(c) > 1) for c in text)
        width -= _FILLER in text  # since a line may end between them
    hang = text.rfind("  ") + 2 if "  " in text else 0
    indent = " " * (hang if 2 * hang < width else 4 * (width > 8))
    lines = textwrap.wrap(text, max(1, width), subsequent_indent=indent, break_on_hyphens=False)
    return [[(style, line.replace(_FILLER, ""))] for line in lines] or [[]]


def length(line: Line) -> int:
    return sum(cell_len(text) for _, text in line)


def shortened(text: str, width: int) -> str:
    return text if cell_len(text) <= width else set_cell_size(text, max(0, width - 1)) + "…"


def stacked(*blocks: list[Line]) -> list[Line]:
    """One block under another, with an empty line between."""
    return [line for block in blocks if block for line in ([], *block)][1:]


def side_by_side(blocks: Sequence[list[Line]], gap: int) -> list[Line]:
    widths = [max(map(length, block), default=0) + gap for block in blocks[:-1]] + [0]
    return [
        [
            span
            for line, width in zip(row, widths, strict=True)
            for span in (*line, ("", " " * (width - length(line))))
        ]
        for row in zip_longest(*blocks, fillvalue=Line())
    ]


def tabulated(rows: Iterable[Sequence[Span]]) -> list[Line]:
    return side_by_side([[[cell] for cell in column] for column in zip(*rows, strict=True)], 2)


def printable(line: Line, *, unicode: bool) -> Line:
    """The last step before any output, so nobody's text can carry an escape to the terminal."""
    spans = [(style, plain(text)) for style, text in line]
    if unicode:
        return spans
    return [(style, _in_ascii(text)) for style, text in spans]


def _in_ascii(text: str) -> str:
    """A question mark for each cell, so that columns stay in line."""
    return "".join(c if c.isascii() else "?" * cell_len(c) for c in text.translate(_ASCII))


def text_of(lines: Iterable[Line], *, unicode: bool = True) -> str:
    safe = (printable(line, unicode=unicode) for line in lines)
    return "\n".join("".join(text for _, text in line).rstrip() for line in safe)
