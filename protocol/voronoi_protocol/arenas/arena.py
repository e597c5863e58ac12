"""What every arena answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from html import escape

WIDTH, INK = 720, "#1f2933"
"""Of a picture: its width in pixels, and the colour of its lines and text."""


class Arena(ABC):
    """A playing field of size 1."""

    picture_height: int

    opens_singly = False
    """Whether the restricted first round is one point each, rather than anything short of n."""

    @abstractmethod
    def admit(self, position: Fraction) -> Fraction:
        """The one spelling of a position in this arena, or `IllegalMove` if it lies outside."""

    @abstractmethod
    def shares(
        self, white: Sequence[Fraction], black: Sequence[Fraction]
    ) -> tuple[Fraction, Fraction]:
        """How much is nearest to White's points and to Black's. An empty board is nobody's."""

    @abstractmethod
    def room(self, grid: int) -> int:
        """How many positions a grid has."""

    @abstractmethod
    def shapes(
        self, moves: Sequence[Sequence[Fraction]], ticks: Sequence[Fraction]
    ) -> Iterable[str]:
        """SVG elements: the arena in its owners' colours, and the points numbered by their ply."""

    def svg(
        self, moves: Sequence[Sequence[Fraction]], caption: str, ticks: Sequence[Fraction] = ()
    ) -> str:
        text, height = (
            escape("".join(c if c.isprintable() else " " for c in caption)),
            self.picture_height,
        )
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
                f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" '
                'text-anchor="middle">',
                f'<title>{text}</title><rect width="100%" height="100%" fill="#ffffff"/>',
                *self.shapes(moves, ticks),
                f'<text x="{WIDTH // 2}" y="{height - 18}" fill="{INK}">{text}</text>',
                "</svg>\n",
            ]
        )
