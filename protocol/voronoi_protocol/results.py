"""Results in words, such that the smallest win still reads as a win."""

from .colors import opponent
from .numerals import approximate, exact_within
from .records import Record

__all__ = ["describe_result"]

_HOW = {"resign": "resigned", "timeout": "ran out of time", "forfeit": "forfeited"}


def describe_result(record: Record) -> str:
    """One sentence on how a game ended, such as `Black wins by 1/8 (0.125).`"""
    if record.reason is None:
        return "The game is not over."
    if record.reason == "abort":
        return "The game was aborted."
    if record.winner is None:
        return "The game is a tie."
    winner = record.winner.title()
    if record.score is None:
        how = _HOW.get(record.reason, "lost")
        return f"{winner} wins: {opponent(record.winner).title()} {how}."
    margin = abs(record.score[0] - record.score[1])
    if exact := exact_within(margin, 30):
        return f"{winner} wins by {exact} ({approximate(margin)})."
    return f"{winner} wins by about {approximate(margin)}."
