"""Analysing a game: reviews, advice and puzzles, and the tools that the built-in bots use.

The modules at this level serve every arena, through a judge for each in `judges/`. `curves/` has
the circle and the line, and `square/` the square. Every puzzle so far is on a curve.
"""

from .advice import Advice, PaperMove, advise
from .curves.last_batch import LastBatch, best_last_batch
from .curves.position import Interval, Keypoint, Position, describe
from .curves.solver import Solution, solve
from .errors import CannotAnalyse, TooLarge
from .evaluation import Evaluation, Quote, Suggestion
from .reviews import MoveReview, PointReview, Review, given_plies, review
from .square.diagram import Candidate, Cell, Diagram
from .verdicts import Verdict

__all__ = [
    "Advice",
    "Candidate",
    "CannotAnalyse",
    "Cell",
    "Diagram",
    "Evaluation",
    "Interval",
    "Keypoint",
    "LastBatch",
    "MoveReview",
    "PaperMove",
    "PointReview",
    "Position",
    "Quote",
    "Review",
    "Solution",
    "Suggestion",
    "TooLarge",
    "Verdict",
    "advise",
    "best_last_batch",
    "describe",
    "given_plies",
    "review",
    "solve",
]
