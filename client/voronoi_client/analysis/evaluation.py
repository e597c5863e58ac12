"""What is proved or estimated of a position, and when one position is better than another."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil
from typing import Any, Literal, Self

from voronoi_protocol import BLACK, Color
from voronoi_protocol.positions import Position

from .json_form import fields_of, to_json

Outcome = Literal["win", "tie", "loss"]
Proof = Literal[
    "score", "last batch", "theorem", "solver", "refutation", "winning move", "inference"
]

HALF = Fraction(1, 2)
_OUTCOMES: dict[int, Outcome] = {1: "win", 0: "tie", -1: "loss"}
_ESTIMATE_PARTS = 10_000


@dataclass(frozen=True, slots=True)
class Evaluation:
    """How a game ends under best play, from Black's side.

    It is proved that she gets from `least` to `most`, where 1 is a win, 0 a tie and −1 a loss.
    `share` is hers at the end. Unless it is `exact` it is an estimate, or None if there is none.
    """

    least: int = -1
    most: int = 1
    proof: Proof | None = None
    share: Fraction | None = None
    exact: bool = False

    @classmethod
    def solved(cls, share: Fraction, proof: Proof) -> Self:
        return cls(result_of(share), result_of(share), proof, share, exact=True)

    @property
    def proved(self) -> bool:
        return self.least == self.most

    @property
    def result(self) -> int | None:
        """The proved result, or else the estimated one."""
        if self.proved:
            return self.least
        if self.share is None:
            return None
        return max(self.least, min(self.most, result_of(self.share)))

    @property
    def outcome(self) -> Outcome | None:
        return None if (result := self.result) is None else _OUTCOMES[result]

    def bounds(self, color: Color) -> tuple[int, int]:
        """The least and the most that a side is proved to get."""
        return (self.least, self.most) if color == BLACK else (-self.most, -self.least)

    def share_of(self, color: Color) -> Fraction | None:
        return self.share if color == BLACK or self.share is None else 1 - self.share

    def within(self, least: int, most: int, proof: Proof | None) -> Self:
        """With more proved. An estimate that this contradicts gives way."""
        if self.proved:
            return self
        least, most = max(self.least, least), min(self.most, most)
        known = replace(self, least=least, most=most, proof=proof if least == most else None)
        return known.estimating(self.share)

    def reaching(self, later: "Evaluation", mover: Color, proof: Proof | None) -> Self:
        """The mover has a move to `later`, and so gets at least as much as there."""
        if mover == BLACK:
            return self.within(later.least, 1, proof)
        return self.within(-1, later.most, proof)

    def estimating(self, share: Fraction | None) -> Self:
        """With this estimate, to four places, and on the side of a half that is proved."""
        if self.exact or share is None:
            return self
        sign = max(self.least, min(self.most, result_of(share)))
        parts = max(1, ceil(sign * (share - HALF) * _ESTIMATE_PARTS))
        return replace(self, share=HALF + Fraction(sign * parts, _ESTIMATE_PARTS))

    def beats(self, other: "Evaluation", color: Color, noise: Fraction) -> bool:
        """Whether a side is better off here. Proofs outrank estimates, which must clear `noise`."""
        (least, most), (other_least, other_most) = self.bounds(color), other.bounds(color)
        if least < other_least or most < other_most:
            return False
        if least > other_least and least >= other_most:
            return True
        own, others = self.share_of(color), other.share_of(color)
        if own is None or others is None:
            return False
        if self.exact and other.exact:
            return own > others
        return other_least < 1 and own - others >= noise

    def to_dict(self) -> dict[str, Any]:
        names = "outcome", "proved", "proof", "share", "exact"
        return {name: to_json(getattr(self, name)) for name in names}


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A legal batch, and the `evaluation` of the position that it leads to."""

    points: tuple[Position, ...]
    evaluation: Evaluation

    def to_dict(self) -> dict[str, Any]:
        return fields_of(self)


def result_of(share: Fraction) -> int:
    return (share > HALF) - (share < HALF)
