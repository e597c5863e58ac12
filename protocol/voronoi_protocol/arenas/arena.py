"""What every arena answers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction


class Arena(ABC):
    """A playing field of size 1."""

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
