"""Styled lines of text, and laying them out in a terminal. No style carries meaning by itself."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from rich.cells import cell_len, set_cell_size

from ..text import plain

Span: TypeAlias = tuple[str, str]
"""A style (white, black, dim, bold, alarm, or none) and its text."""
TextLine: TypeAlias = list[Span]

_ASCII = str.maketrans("○●◆░▓·×►≈…←→", "O@*:#.x>~~<>")
_FILLER = "\0"


class Viewport(NamedTuple):
    """The columns and rows to draw in, and the text that has been typed but not yet entered."""

    width: int
    height: int = 1000
    typed: str = ""


class View:
    """Something that a console shows, in three parts.

    The head and the foot are redrawn often, so they may hold clocks. The body is cached, so it must
    depend only on its `Viewport`.
    """

    def head(self, width: int) -> list[TextLine]:
        """Return the lines at the top of the screen."""
        return []

    def body(self, viewport: Viewport) -> list[TextLine]:
        """Return the screen's main content, between header and footer, fitted to the viewport."""
        return []

    def foot(self, width: int) -> list[TextLine]:
        """Return the lines just above the messages and the prompt."""
        return []

    def whole(self, width: int) -> list[TextLine]:
        """Return the view's header, main content and footer, with no limit on their height."""
        return stacked(self.head(width), self.body(Viewport(width)), self.foot(width))

    def spoken(self, width: int) -> list[TextLine]:
        """Return the view for a screen reader, with no drawing."""
        return self.whole(width)


class Notice(View):
    """A view of some paragraphs under a heading."""

    def __init__(self, heading: str, *paragraphs: str) -> None:
        self._heading, self._paragraphs = heading, paragraphs

    def head(self, width: int) -> list[TextLine]:
        return wrapped(self._heading, width, "bold")

    def body(self, viewport: Viewport) -> list[TextLine]:
        return [line for text in self._paragraphs for line in wrapped(text, viewport.width)]


def wrapped(text: str, width: int, style: str = "") -> list[TextLine]:
    """Wrap a paragraph to a width, as styled lines that are safe to print.

    If it has a run of spaces, as a row of the help does, later lines are indented to the last run.
    """
    text = plain(text)
    if not text.isascii():  # textwrap counts characters, so a wide one is made two
        text = "".join(c + _FILLER * (cell_len(c) > 1) for c in text)
        width -= _FILLER in text  # since a line may end between them
    hang = text.rfind("  ") + 2 if "  " in text else 0
    indent = " " * (hang if 2 * hang < width else 4 * (width > 8))
    lines = textwrap.wrap(text, max(1, width), subsequent_indent=indent, break_on_hyphens=False)
    return [[(style, line.replace(_FILLER, ""))] for line in lines] or [[]]


def line_width(line: TextLine) -> int:
    """Return the width of a styled line in terminal columns."""
    return sum(cell_len(text) for _, text in line)


def shortened(text: str, width: int) -> str:
    """Truncate text to `width` columns, ending it with an ellipsis if anything is cut."""
    return text if cell_len(text) <= width else set_cell_size(text, max(0, width - 1)) + "…"


def stacked(*blocks: list[TextLine]) -> list[TextLine]:
    """Join blocks of lines one under another, with an empty line between them."""
    return [line for block in blocks if block for line in ([], *block)][1:]


def side_by_side(blocks: Sequence[list[TextLine]], gap: int) -> list[TextLine]:
    """Join blocks of lines from left to right, with `gap` columns between them."""
    widths = [max(map(line_width, block), default=0) + gap for block in blocks[:-1]] + [0]
    return [
        [
            span
            for line, width in zip(row, widths, strict=True)
            for span in (*line, ("", " " * (width - line_width(line))))
        ]
        for row in zip_longest(*blocks, fillvalue=TextLine())
    ]


def tabulated(rows: Iterable[Sequence[Span]]) -> list[TextLine]:
    """Lay rows of cells out as a table with left-aligned columns."""
    return side_by_side([[[cell] for cell in column] for column in zip(*rows, strict=True)], 2)


def printable(line: TextLine, *, unicode: bool) -> TextLine:
    """Escape a line's control characters, and without `unicode` convert it to ASCII.

    This is the last step before any output, so nobody's text can send the terminal an escape code.
    """
    spans = [(style, plain(text)) for style, text in line]
    if unicode:
        return spans
    return [(style, _in_ascii(text)) for style, text in spans]


def _in_ascii(text: str) -> str:
    """Convert text to ASCII. An unknown character becomes a `?` per column, to keep alignment."""
    return "".join(c if c.isascii() else "?" * cell_len(c) for c in text.translate(_ASCII))


def text_of(lines: Iterable[TextLine], *, unicode: bool = True) -> str:
    """Return styled lines as one string with no styles, safe to print."""
    safe = (printable(line, unicode=unicode) for line in lines)
    return "\n".join("".join(text for _, text in line).rstrip() for line in safe)
