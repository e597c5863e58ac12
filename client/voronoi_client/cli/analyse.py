"""The command `voronoi analyse`, which reviews recorded games."""

import json
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import zip_longest
from textwrap import wrap
from typing import Annotated, Any

import typer

from voronoi_protocol import BLACK, Game, Point, Record, describe_result
from voronoi_protocol.numerals import format_exact, format_for_table, percent

from ..analysis import (
    Advice,
    CannotAnalyse,
    Position,
    Review,
    Solution,
    TooLarge,
    Verdict,
    advise,
    describe,
    given_plies,
    review,
    solve,
)
from ..analysis.evaluation import describe_outlook, format_share
from ..drawing.styles import tabulated, text_of
from ..errors import Mistake
from ..text import plain
from .files import read_records
from .options import Json, option

_WIDTH = 100


def command(
    file: Annotated[str, typer.Argument(help="Game records as JSON Lines, or - for stdin.")],
    number: Annotated[
        int | None, option("--game", min=1, help="Only this game of the file, counting from 1.")
    ] = None,
    ply: Annotated[
        int | None, option("--ply", min=0, help="Stop each game after this many moves.")
    ] = None,
    nodes: Annotated[
        int, option("--nodes", min=1, help="The solver's budget for an unfinished game on a grid.")
    ] = 1_000_000,
    as_json: Json = False,
) -> None:
    """Review both sides' moves in each game, and say what to play in an unfinished one."""
    count = 0
    for count, record in enumerate(read_records(file), 1):
        if number not in (None, count):
            continue
        if ply is not None and ply < len(record.moves):
            game = Game(record.rules, record.moves[:ply])
            record = Record.of(game, record.white, record.black, id=record.id, extra=record.extra)
        report = _GameAnalysis(count, record, nodes)
        print(json.dumps(report.to_dict()) if as_json else "\n".join(map(plain, report.lines())))
        if number:
            return
    if number:
        raise Mistake(f"There is no game {number} in {file}: it has {count}.")


class _GameAnalysis:
    """All that the command reports on one game, as text or as JSON."""

    def __init__(self, number: int, record: Record[Any], nodes: int) -> None:
        game = record.game()
        self.number, self.record, self.score = number, record, game.score()
        self.review = review(game, given_plies(record))
        self.advice = advise(game) if game.turn else None
        self.position: Position | None = None
        self.solution: Solution | TooLarge | None = None
        try:
            self.position = describe(game)
            self.solution = solve(game, nodes) if game.turn and game.rules.grid else None
        except TooLarge as refusal:
            self.solution = refusal
        except CannotAnalyse:
            pass  # an arena with no intervals

    def to_dict(self) -> dict[str, Any]:
        no_intervals = Position((), (), self.score)
        return {
            "game": self.number,
            "id": self.record.id,
            "ply": len(self.record.moves),
            "position": (self.position or no_intervals).to_dict(),
            "review": self.review.to_dict(),
            "solution": self.solution.to_dict() if isinstance(self.solution, Solution) else None,
            "advice": self.advice and self.advice.to_dict(),
        }

    def lines(self) -> Iterator[str]:
        """Yield one game's analysis as text: its result, graded moves, and what to play next."""
        record = self.record
        yield f"Game {self.number}: {record.white} (White) v {record.black} (Black); {record.rules}"
        shares = f" {_format_shares(self.score)}." if record.moves else ""
        yield describe_result(record, percent=True) + shares
        if self.position:
            yield from _position_lines(self.position)
        yield from _review_lines(self.review)
        if isinstance(self.solution, Solution):
            batch, shares = _format_batch(self.solution.batch), _format_shares(self.solution.score)
            yield f"Solved: {shares} with best play, starting with {batch}."
        elif self.advice:
            if self.solution:
                yield f"Not solved. {self.solution}"
            yield from _advice_lines(self.advice)
        if self.advice:
            yield ""


def _position_lines(position: Position) -> Iterator[str]:
    """Yield a board's analysis as text: who holds each keypoint, then the gaps between points.

    Keypoints are the evenly spaced positions that the paper's strategy takes first.
    """
    keypoints = (
        f"{format_for_table(key.position)} {key.owner or 'empty'}" for key in position.keypoints
    )
    yield f"Keypoints: {', '.join(keypoints)}"
    intervals = [
        [
            *map(format_for_table, (each.start, each.end, each.length)),
            (each.color or "bichromatic") + " key" * each.key + " border" * each.border,
        ]
        for each in position.intervals
    ]
    yield from _table_lines(["From", "To", "Length", "Interval"], intervals)


def _review_lines(found: Review) -> Iterator[str]:
    """Yield the grading of a game's moves as text: a table, a summary and notes on key moves."""
    header = ["Move", "Side", "Played", "Verdict", "Better", "Black gets"]
    yield from _table_lines(header, [row for move in found.plies for row in _move_rows(move)])
    yield ""
    yield from wrap(found.summary, _WIDTH)
    for move in found.plies:
        is_last = move.after.proof == "score" and move.grade != "given"
        if is_last or move.ply == found.turning_point or move.grade in ("mistake", "blunder"):
            yield from wrap(f"Move {move.ply + 1}: {move.comment}", _WIDTH, subsequent_indent="  ")
    if last := found.last_batch:
        limit = "the most" if last.attained else "closer still gets more"
        yield f"Best last batch: {_format_batch(last.points)}, for {percent(last.share)} ({limit})."
    yield ""


def _move_rows(move: Verdict) -> Iterator[list[str]]:
    """Return the table rows for one graded move, a row for each point that it placed."""
    verdict: str = move.grade or "not judged"
    if move.grade not in (None, "given"):
        verdict += " (proved)" if move.proved else " (estimated)"
    gets = format_share(move.after, BLACK) or ""
    if move.after.proved:
        gets = ", ".join(filter(None, (gets, f"a {move.after.outcome} ({move.after.proof})")))
    better = move.better.points if move.better else ()
    columns = (
        [str(move.ply + 1)],
        [move.color.title()],
        map(_format_point, move.points),
        [verdict],
        map(_format_point, better),
        [gets],
    )
    return map(list, zip_longest(*columns, fillvalue=""))


def _advice_lines(advice: Advice) -> Iterator[str]:
    """Yield the advice for an unfinished game: who is winning, and what to play."""
    assert advice.turn
    yield f"{advice.turn.title()} is to move, and {describe_outlook(advice.evaluation)}."
    if advice.best:
        basis = "no move has a better result" if advice.best_is_proved else "estimated"
        yield f"Best found: {_format_batch(advice.best.points)} ({basis})."
    if paper := advice.strategy:
        text = f"The paper plays {_format_batch(paper.points)} ({paper.source}): {paper.why}."
        yield from wrap(text, _WIDTH)


def _table_lines(header: list[str], rows: list[list[str]]) -> Iterator[str]:
    """Yield a blank line and then an aligned table, or nothing if there are no rows."""
    if rows:
        yield ""
        yield from text_of(tabulated([("", c) for c in row] for row in (header, *rows))).split("\n")


def _format_point(point: Fraction | Point) -> str:
    """Format a point: exactly on the square, and on the circle or line rounded if it is long."""
    return format_exact(point) if isinstance(point, Point) else format_for_table(point)


def _format_batch(points: Iterable[Fraction | Point]) -> str:
    return " ".join(map(_format_point, points))


def _format_shares(score: tuple[Fraction, Fraction]) -> str:
    return f"White has {percent(score[0])} and Black {percent(score[1])}"
