"""How positions are evaluated: one `Judge` for each kind of arena."""

from voronoi_protocol import Rules

from .curves import CurveJudge
from .judge import Judge
from .square import SquareJudge

__all__ = ["Judge", "judge_for"]

_JUDGES: dict[str, type[Judge]] = {"circle": CurveJudge, "line": CurveJudge, "square": SquareJudge}


def judge_for(rules: Rules, positions: int) -> Judge:
    """Return a new evaluator of positions for the rules' arena.

    It has a fixed allowance of search work, and expects to spend it on `positions` positions.
    """
    return _JUDGES[rules.arena](positions)
