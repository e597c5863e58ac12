"""Reading a game: its intervals, the best last batch, exact values on small grids, a review."""

from .advice import Advice, PaperMove, advise
from .curves.last_batch import LastBatch, best_last_batch
from .curves.position import Interval, Keypoint, Position, describe
from .curves.solver import Solution, solve
from .curves.theory import Quote
from .errors import CannotAnalyse, TooLarge
from .evaluation import Evaluation, Suggestion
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
