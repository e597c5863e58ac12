"""The text that the terminal shows on request: help, a hint, the exact points and a review."""

from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, WHITE, Color, Game, Record, format_position, opponent
from voronoi_protocol.numerals import format_exact, format_short

from ..analysis import describe, review
from ..analysis.curves.strategies.black import is_continuous
from ..analysis.variations import game_after
from ..drawing.markers import markers_along
from .game_view import describe_lead
from .move_input import NOTATIONS

_AIM = (
    "Take turns to place points. Each spot of the arena belongs to the nearest point, and "
    "whoever owns more at the end wins."
)
_COMMANDS = (
    "hint                suggest a move",
    "points              list the exact positions",
    "undo                take back a queued move, or a move with no server",
    "resign              give up",
    "claim               win a game that your opponent has left",
    "abort               call the game off before both have moved",
    "quit                leave",
)


def help_lines(game: Game[Any]) -> list[str]:
    """Return the help text: the aim of the game, how to type a point, and the commands."""
    arena, *notation = NOTATIONS[game.rules.arena].help
    return [f"{_AIM} {arena}", *notation, *_COMMANDS]


def explain_hint(game: Game, batch: list[Fraction]) -> str:
    """Return the line that suggests `batch` as a hint, with its purpose where that is clear."""
    assert game.turn
    after = game_after(game, batch)
    keys, theirs = set(), []
    if NOTATIONS[game.rules.arena].has_keypoints:
        position = describe(game)
        keys = {key.position for key in position.keypoints}
        theirs = [each for each in position.intervals if each.color == opponent(game.turn)]
    why = ""
    if game.ply and all(point in keys for point in batch):
        why = f", to take {'a keypoint' if len(batch) == 1 else 'keypoints'}"
    elif game.ply > 1 and all(
        any(0 < (point - each.start) % 1 < each.length for each in theirs) for point in batch
    ):
        why = f", to break into {opponent(game.turn).title()}'s territory"
    outcome = "" if after.turn else f" {describe_lead(after)}"
    return f"Hint: {' '.join(map(format_exact, batch))}{why}.{outcome}"


def exact_points(game: Game) -> list[str]:
    """Return lines that list each point's exact position, and both sides' shares."""
    lines = [f"{each.label:4}  {format_position(each.position)}" for each in markers_along(game)]
    if not lines:
        return ["The board is empty."]
    white, black = map(format_position, game.score())
    return [*lines, f"White owns {white}.", f"Black owns {black}."]


def note_for_white(record: Record, you: Color) -> str | None:
    """Return a consolation if `you` lost as White, and perfect play by Black wins these rules."""
    rules = record.rules
    lost_as_white = you == WHITE and record.score and record.winner == BLACK
    is_continuous_curve = NOTATIONS[rules.arena].has_keypoints and is_continuous(rules)
    if lost_as_white and is_continuous_curve and not rules.free_opening and rules.n > 1:
        return "Under these rules Black can always win: White's aim is to lose by less."
    return None


def review_lines(game: Game) -> list[str]:
    """Return lines that say whether each of Black's points follows the paper's strategy."""
    if not NOTATIONS[game.rules.arena].has_keypoints:
        return [f"There is no review for the {game.rules.arena}."]
    found, lines = review(game), []
    for move in found.moves:
        for point in move.points:
            remark = "follows the strategy" if point.followed else "is outside the strategy"
            if not point.followed and point.suggestion is not None:
                remark += f", which plays {format_short(point.suggestion)}"
            lines.append(f"Move {move.ply + 1}: Black's {format_short(point.position)} {remark}.")
        if move.losing:
            lines[-1] += " This was the losing move."
    if last := found.last_batch:
        best = " ".join(map(format_short, last.points))
        lines.append(
            f"Black's best last batch is {best}, for a share of {format_short(last.share)}."
        )
    return lines or ["Black has made no move to review."]
