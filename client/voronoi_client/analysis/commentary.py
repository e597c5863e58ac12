"""A review in words, the same on the page, in the terminal and in `voronoi analyse`."""

from collections.abc import Sequence
from typing import Protocol

from voronoi_protocol import BLACK, Color
from voronoi_protocol.numerals import percent

from .curves.theory import Quote
from .evaluation import Evaluation, Suggestion

_RESULTS = {"win": "Black wins", "tie": "it is a tie", "loss": "White wins"}
_LEADS = {"win": "Black is ahead", "tie": "it is level", "loss": "White is ahead"}
_OPENINGS = {
    "good": "A good move",
    "inaccuracy": "An inaccuracy",
    "mistake": "A mistake",
    "blunder": "A blunder",
}


class Judged(Protocol):
    """What is read of a verdict."""

    @property
    def ply(self) -> int: ...
    @property
    def color(self) -> Color: ...
    @property
    def grade(self) -> str | None: ...
    @property
    def proved(self) -> bool: ...
    @property
    def before(self) -> Evaluation: ...
    @property
    def after(self) -> Evaluation: ...
    @property
    def better(self) -> Suggestion | None: ...
    @property
    def strategy(self) -> Quote | None: ...
    @property
    def followed(self) -> bool: ...
    @property
    def missed_win(self) -> bool: ...


def comment_on(move: Judged) -> str:
    if move.grade == "given":
        return "This move was given, as part of the opening."
    sentences: list[str | None]
    if move.grade is None:
        sentences = ["This move was not judged: the game is too large to search this far back."]
    else:
        sentences = [_opening(move), _standing(move), _alternative(move)]
    if quote := move.strategy:
        where = f"{quote.source}, stage {quote.stage}" if move.color == BLACK else quote.source
        if move.followed:
            sentences.append(f"It follows the paper ({where}): {quote.why}.")
        elif move.grade != "best" and move.better and move.after.bounds(move.color)[0] < 1:
            sentences.append(f"The paper says to {quote.why} ({where}).")
    return " ".join(filter(None, sentences))


def summary_of(moves: Sequence[Judged], turning_point: int | None) -> str:
    if not moves:
        return "There is no move to review."
    sentences = []
    if turning_point is None:
        last = moves[-1].after
        if last.proved and all(move.before.bounds(BLACK) == last.bounds(BLACK) for move in moves):
            sentences.append(f"The game never turned: all along, {outlook(last)}.")
        else:
            sentences.append("No move was found at which the game turned.")
    else:
        move = moves[turning_point]
        how = "turned" if move.grade == "blunder" else "seems to have turned"
        sentences.append(f"The game {how} at move {move.ply + 1}, by {move.color.title()}.")
    for color in dict.fromkeys(move.color for move in moves if move.missed_win):
        missed = [move for move in moves if move.missed_win and move.color == color]
        certain = [move for move in missed if move.proved]
        numbers = [str(move.ply + 1) for move in certain or missed]
        where = " and ".join(", ".join(numbers).rsplit(", ", 1))
        verb = "missed" if certain else "may have missed"
        sentences.append(f"{color.title()} {verb} a win at move{'s' * (len(numbers) > 1)} {where}.")
    return " ".join(sentences)


def outlook(evaluation: Evaluation) -> str:
    """Such as `Black wins with best play (proved)`."""
    if evaluation.outcome is None:
        return "the result is not known"
    if evaluation.proof == "score":
        return _RESULTS[evaluation.outcome]
    if evaluation.proved:
        return f"{_RESULTS[evaluation.outcome]} with best play (proved)"
    return f"{_LEADS[evaluation.outcome]} (estimated)"


def share_text(evaluation: Evaluation, color: Color) -> str | None:
    if (share := evaluation.share_of(color)) is None:
        return None
    if evaluation.exact:
        return percent(share)
    return f"about {round(share * 100)}%" if abs(2 * share - 1) > 0.02 else "about half"


def _opening(move: Judged) -> str:
    assert move.grade
    words = _OPENINGS.get(move.grade, "The best move")
    basis, misses = ("proved", "misses") if move.proved else ("estimated", "may miss")
    return f"{words} ({basis}), which {misses} a win." if move.missed_win else f"{words} ({basis})."


def _standing(move: Judged) -> str | None:
    if move.after.outcome is None:
        return None
    text = outlook(move.after)
    if move.after.proof == "score":
        return f"Black ends with {share_text(move.after, BLACK)}, so {text}."
    return f"Now {text}."


def _alternative(move: Judged) -> str | None:
    name = move.color.title()
    if not move.better:
        is_open = move.after.proof == "score" and not move.before.exact
        return "No better move was found, but one may exist." if is_open else None
    option, own = move.better.evaluation, share_text(move.after, move.color)
    share = share_text(option, move.color)
    if option.result != move.after.result or option.proved > move.after.proved:
        text = f"With the better move, {outlook(option)}"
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
