"""Reading a game: its intervals, the best last batch, exact values on small grids, a review."""

from .errors import CannotAnalyse, TooLarge
from .last_batch import LastBatch, best_last_batch
from .position import Interval, Keypoint, Position, describe
from .reviews import MoveReview, PointReview, Review, review
from .solver import Solution, solve
from .square.diagram import Candidate, Cell, Diagram

__all__ = [
    "Candidate",
    "CannotAnalyse",
    "Cell",
    "Diagram",
    "Interval",
    "Keypoint",
    "LastBatch",
    "MoveReview",
    "PointReview",
    "Position",
    "Review",
    "Solution",
    "TooLarge",
    "best_last_batch",
    "describe",
    "review",
    "solve",
]
