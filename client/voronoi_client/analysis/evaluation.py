"""What is known of a position: its proved or estimated result, and what the paper says of it."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil
from typing import Any, Literal, Self

from voronoi_protocol import BLACK, Color
from voronoi_protocol.numerals import percent
from voronoi_protocol.positions import Position

from .json_form import JsonResult, json_fields

Outcome = Literal["win", "tie", "loss"]
Proof = Literal[
    "score", "last batch", "theorem", "solver", "refutation", "winning move", "inference"
]

HALF = Fraction(1, 2)
_OUTCOMES: dict[int, Outcome] = {1: "win", 0: "tie", -1: "loss"}
_ESTIMATE_PARTS = 10_000
_RESULTS = {"win": "Black wins", "tie": "it is a tie", "loss": "White wins"}
_LEADS = {"win": "Black is ahead", "tie": "it is level", "loss": "White is ahead"}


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
        """Return the evaluation of a position in which Black's final share is known exactly."""
        return cls(result_of(share), result_of(share), proof, share, exact=True)

    @property
    def proved(self) -> bool:
        """Whether the result (win, tie or loss) is proved."""
        return self.least == self.most

    @property
    def result(self) -> int | None:
        """Black's result as 1, 0 or −1: proved, or else estimated, or else None."""
        if self.proved:
            return self.least
        if self.share is None:
            return None
        return max(self.least, min(self.most, result_of(self.share)))

    @property
    def outcome(self) -> Outcome | None:
        """Black's `result` as a word: `win`, `tie` or `loss`. None if it is unknown."""
        return None if (result := self.result) is None else _OUTCOMES[result]

    def bounds(self, color: Color) -> tuple[int, int]:
        """Return the worst and best results (1 win, 0 tie, −1 loss) that a side may still get."""
        return (self.least, self.most) if color == BLACK else (-self.most, -self.least)

    def share_of(self, color: Color) -> Fraction | None:
        """Return a side's final share of the arena, or None if there is not even an estimate."""
        return self.share if color == BLACK or self.share is None else 1 - self.share

    def within(self, least: int, most: int, proof: Proof | None) -> Self:
        """Return a copy in which Black's result is also proved to lie from `least` to `most`.

        An estimated share that contradicts the new bounds is corrected.
        """
        if self.proved:
            return self
        least, most = max(self.least, least), min(self.most, most)
        known = replace(self, least=least, most=most, proof=proof if least == most else None)
        return known.estimating(self.share)

    def reaching(self, later: "Evaluation", mover: Color, proof: Proof | None) -> Self:
        """Return a copy of this forecast of a game's result, with the mover's worst case raised.

        The mover can bring about the position that `later` evaluates, and so does at least as well
        as is proved there. `proof` names the kind of argument, to be shown to the player.
        """
        if mover == BLACK:
            return self.within(later.least, 1, proof)
        return self.within(-1, later.most, proof)

    def estimating(self, share: Fraction | None) -> Self:
        """Return a copy with `share` as Black's estimated share, unless hers is known exactly.

        The estimate is rounded to four places, and kept on the side of a half that is proved.
        """
        if self.exact or share is None:
            return self
        sign = max(self.least, min(self.most, result_of(share)))
        parts = max(1, ceil(sign * (share - HALF) * _ESTIMATE_PARTS))
        return replace(self, share=HALF + Fraction(sign * parts, _ESTIMATE_PARTS))

    def beats(self, other: "Evaluation", color: Color, noise: Fraction) -> bool:
        """Return whether a side is better off with this evaluation than with `other`.

        Proofs outrank estimates, and estimates must differ by at least `noise`.
        """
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
        return json_fields(self, "outcome", "proved", "proof", "share", "exact")


@dataclass(frozen=True, slots=True)
class Suggestion(JsonResult):
    """A legal batch, and the `evaluation` of the position that it leads to."""

    points: tuple[Position, ...]
    evaluation: Evaluation


@dataclass(frozen=True, slots=True)
class Quote(JsonResult):
    """A `stage` of one of the paper's strategies, its `source` in the paper, and `why` it works."""

    source: str
    stage: str
    why: str


@dataclass(slots=True)
class PaperReading:
    """What the paper proves of a position, and how the batch played there fits its strategy.

    `stages` has the stage of each of Black's points, or of White's batch, and whether it was
    followed, up to the first that was not. In that case, or if nothing was played, `batch` is what
    the strategy plays. `quote` describes the last of the stages. The defaults are for a position
    that the paper does not cover.
    """

    proved: Evaluation = field(default_factory=Evaluation)
    quote: Quote | None = None
    stages: list[tuple[str, bool]] = field(default_factory=list)
    batch: tuple[Fraction, ...] = ()

    @property
    def followed(self) -> bool:
        """Whether a batch was played here, and all its points follow the paper's strategy."""
        return bool(self.stages) and self.stages[-1][1]


def result_of(share: Fraction) -> int:
    """Return 1, 0 or −1 for a share that wins, ties or loses."""
    return (share > HALF) - (share < HALF)


def describe_outlook(evaluation: Evaluation) -> str:
    """Return who is winning, in words such as `Black wins with best play (proved)`."""
    if evaluation.outcome is None:
        return "the result is not known"
    if evaluation.proof == "score":
        return _RESULTS[evaluation.outcome]
    if evaluation.proved:
        return f"{_RESULTS[evaluation.outcome]} with best play (proved)"
    return f"{_LEADS[evaluation.outcome]} (estimated)"


def format_share(evaluation: Evaluation, color: Color) -> str | None:
    """Format a side's final share, such as `56.2%` or `about 55%`. Return None if it is unknown."""
    if (share := evaluation.share_of(color)) is None:
        return None
    if evaluation.exact:
        return percent(share)
    return f"about {round(share * 100)}%" if abs(2 * share - 1) > 0.02 else "about half"
