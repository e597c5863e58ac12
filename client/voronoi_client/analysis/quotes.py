"""What the paper says about a position. On an arena that it does not cover, that is nothing."""

from dataclasses import dataclass, field
from fractions import Fraction

from .evaluation import Evaluation
from .json_form import JsonResult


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
    the strategy plays. `quote` describes the last of the stages.
    """

    proved: Evaluation = field(default_factory=Evaluation)
    quote: Quote | None = None
    stages: list[tuple[str, bool]] = field(default_factory=list)
    batch: tuple[Fraction, ...] = ()

    @property
    def followed(self) -> bool:
        """Whether every point that was played follows the strategy."""
        return bool(self.stages) and self.stages[-1][1]
