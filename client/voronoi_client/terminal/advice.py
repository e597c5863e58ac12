"""What the terminal has to say about the game: help, a hint's reason, the points, a review."""

from fractions import Fraction

from voronoi_protocol import WHITE, Color, Game, Record, format_position, opponent
from voronoi_protocol.numerals import exactly, spell

from ..analysis import describe, review
from ..drawing.markers import markers_of
from .game_view import standing

HELP = (
    "Take turns to place points. Each spot of the arena belongs to the nearest point, and "
    "whoever owns more at the end wins. Positions run from 0 to 1.",
    "1/4 0.25 0,25 25%   the same position; type a batch on one line",
    "W2+ B1- 1/4+        just after, or just before, a point",
    "W2+0.01 1/4-1e-9    so far after, or before, a point",
    "W1..B2              halfway from one point to another",
    "hint                suggest a move",
    "points              list the exact positions",
    "keypoints           show or hide the empty keypoints",
    "undo                take back a queued move, or a move with no server",
    "resign              give up",
    "abort               call the game off before both have moved",
    "quit                leave",
)


def explain_hint(game: Game, batch: list[Fraction]) -> str:
    assert game.turn
    position, after = describe(game), game.copy()
    after.play(batch)
    keys = {key.position for key in position.keypoints}
    theirs = [each for each in position.intervals if each.color == opponent(game.turn)]
    why = ""
    if game.ply and all(point in keys for point in batch):
        why = f", to take {'a keypoint' if len(batch) == 1 else 'keypoints'}"
    elif game.ply > 1 and all(
        any(0 < (point - each.start) % 1 < each.length for each in theirs) for point in batch
    ):
        why = f", to break into {opponent(game.turn).title()}'s territory"
    outcome = "" if after.turn else f" {standing(after)}"
    return f"Hint: {' '.join(map(exactly, batch))}{why}.{outcome}"


def exact_points(game: Game) -> list[str]:
    lines = [f"{marker.label:4}  {format_position(marker.position)}" for marker in markers_of(game)]
    if not lines:
        return ["The board is empty."]
    white, black = map(format_position, game.score())
    return [*lines, f"White owns {white}.", f"Black owns {black}."]


def note_for_white(record: Record, you: Color) -> str | None:
    if you == WHITE and record.score and record.winner == opponent(WHITE):
        return "Under the standard rules Black can always win: White's aim is to lose by less."
    return None


def review_lines(game: Game) -> list[str]:
    found, lines = review(game), []
    for move in found.moves:
        for point in move.points:
            remark = "follows the strategy" if point.followed else "is outside the strategy"
            if not point.followed and point.suggestion is not None:
                remark += f", which plays {spell(point.suggestion)}"
            lines.append(f"Move {move.ply + 1}: Black's {spell(point.position)} {remark}.")
        if move.losing:
            lines[-1] += " This was the losing move."
    if last := found.last_batch:
        best = " ".join(map(spell, last.points))
        lines.append(f"Black's best last batch is {best}, for a share of {spell(last.share)}.")
    return lines or ["Black has made no move to review."]
