"""The verdict on one move, and its comment, which the page, the terminal and the command share."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from voronoi_protocol import BLACK, Color
from voronoi_protocol.positions import Position

from .evaluation import Evaluation, Quote, Suggestion, describe_outlook, format_share
from .json_form import JsonResult

Grade = Literal["given", "best", "good", "inaccuracy", "mistake", "blunder"]

_SIGNS = {"best": "★", "good": "✓", "inaccuracy": "?!", "mistake": "?", "blunder": "??"}
_GRADE_WORDS = {
    "good": "A good move",
    "inaccuracy": "An inaccuracy",
    "mistake": "A mistake",
    "blunder": "A blunder",
}
_NOT_JUDGED = "This move was not judged: the game is too large to search this far back."
_CLEAR_WIN = Fraction(11, 20)  # the least estimated share that counts as a win


@dataclass(frozen=True, slots=True)
class Verdict(JsonResult):
    """The judgement of the move `game.moves[ply]`, with the evaluations `before` and `after` it.

    `grade` is `proved` or else estimated, and None if the budget did not reach the move. `better`
    is a move that beats it, by the same means of evaluation. `strategy` is what the paper says to
    play, if its conditions held, and `followed` whether the move did so.
    """

    _json_properties = "sign", "missed_win", "comment"

    ply: int
    color: Color
    points: tuple[Position, ...]
    grade: Grade | None
    proved: bool
    before: Evaluation
    after: Evaluation
    better: Suggestion | None
    strategy: Quote | None
    followed: bool

    @property
    def sign(self) -> str:
        """The grade as a chess annotation, such as `?!`, or an empty string."""
        return _SIGNS.get(self.grade or "", "")

    @property
    def missed_win(self) -> bool:
        """Whether this move passed up a winning one. That is certain only for a blunder."""
        if not self.better or self.grade not in ("mistake", "blunder"):
            return False
        option = self.better.evaluation
        if option.proved:
            return option.bounds(self.color)[0] == 1
        return (option.share_of(self.color) or 0) >= _CLEAR_WIN

    @property
    def comment(self) -> str:
        """The verdict in a few sentences, which leave it to the caller to show the positions."""
        if self.grade == "given":
            return "This move was given, as part of the opening."
        sentences: list[str | None] = [_NOT_JUDGED]
        if self.grade:
            sentences = [_grade_sentence(self), _outlook_sentence(self), _better_sentence(self)]
        if quote := self.strategy:
            where = f"{quote.source}, stage {quote.stage}" if self.color == BLACK else quote.source
            if self.followed:
                sentences.append(f"It follows the paper ({where}): {quote.why}.")
            elif self.grade != "best" and self.better and self.after.bounds(self.color)[0] < 1:
                sentences.append(f"The paper says to {quote.why} ({where}).")
        return " ".join(filter(None, sentences))


def _grade_sentence(move: Verdict) -> str:
    """Return the sentence that gives a move's grade, such as `A blunder (proved).`"""
    assert move.grade
    words = _GRADE_WORDS.get(move.grade, "The best move")
    basis, misses = ("proved", "misses") if move.proved else ("estimated", "may miss")
    return f"{words} ({basis}), which {misses} a win." if move.missed_win else f"{words} ({basis})."


def _outlook_sentence(move: Verdict) -> str | None:
    """Return the sentence that says who is winning after a move, or None if that is unknown."""
    if move.after.outcome is None:
        return None
    text = describe_outlook(move.after)
    if move.after.proof == "score":
        return f"Black ends with {format_share(move.after, BLACK)}, so {text}."
    return f"Now {text}."


def _better_sentence(move: Verdict) -> str | None:
    """Return the text that says what a better move would have got, or None if there is none."""
    name = move.color.title()
    if not move.better:
        is_open = move.after.proof == "score" and not move.before.exact
        return "No better move was found, but one may exist." if is_open else None
    option, own = move.better.evaluation, format_share(move.after, move.color)
    share = format_share(option, move.color)
    if option.result != move.after.result or option.proved > move.after.proved:
        text = f"With the better move, {describe_outlook(option)}"
        is_winner = option.bounds(move.color)[0] == 1
        text += f", with {share}." if option.exact and is_winner else "."
    elif share == own:
        text = f"Another move gets {name} a little more."
    else:
        text = f"The better move gets {name} {share}"
        text += "." if move.after.proof == "score" else f", against {own}."
    if option.proof == "score" and not move.before.exact:
        text += " That is exact, but it is not proved to be the most."
    return text
