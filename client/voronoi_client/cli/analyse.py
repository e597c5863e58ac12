"""`voronoi analyse`."""

import json
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Any

import typer

from voronoi_protocol import Game, Record, describe_result
from voronoi_protocol.numerals import rounded

from ..analysis import MoveReview, Solution, TooLarge, describe, review, solve
from ..drawing.styles import tabulated, text_of
from ..errors import Mistake
from ..text import plain
from .files import read_records
from .options import Json, option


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
    """Show each game's intervals, keypoints and shares, and review Black's moves."""
    count = 0
    for count, record in enumerate(read_records(file), 1):
        if number not in (None, count):
            continue
        if ply is not None and ply < len(record.moves):
            game = Game(record.rules, record.moves[:ply])
            record = Record.of(game, record.white, record.black, id=record.id)
        report = _Report(count, record, nodes)
        print(json.dumps(report.to_dict()) if as_json else "\n".join(map(plain, report.lines())))
        if number:
            return
    if number:
        raise Mistake(f"There is no game {number} in {file}: it has {count}.")


class _Report:
    def __init__(self, number: int, record: Record, nodes: int) -> None:
        game = record.game()
        self.number, self.record = number, record
        self.position, self.review = describe(game), review(game)
        self.solution: Solution | TooLarge | None
        try:
            self.solution = solve(game, nodes) if game.turn and game.rules.grid else None
        except TooLarge as refusal:
            self.solution = refusal

    def to_dict(self) -> dict[str, Any]:
        return {
            "game": self.number,
            "id": self.record.id,
            "ply": len(self.record.moves),
            "position": self.position.to_dict(),
            "review": self.review.to_dict(),
            "solution": self.solution.to_dict() if isinstance(self.solution, Solution) else None,
        }

    def lines(self) -> Iterator[str]:
        record, position = self.record, self.position
        yield f"Game {self.number}: {record.white} (White) v {record.black} (Black); {record.rules}"
        yield f"{describe_result(record)} {_shares(position.score)}."
        keypoints = (
            f"{rounded(key.position)} {key.owner or 'empty'}" for key in position.keypoints
        )
        yield f"Keypoints: {', '.join(keypoints)}"
        intervals = [
            [
                *map(rounded, (each.start, each.end, each.length)),
                (each.color or "bichromatic") + " key" * each.key + " border" * each.border,
            ]
            for each in position.intervals
        ]
        yield from _table(["From", "To", "Length", "Interval"], intervals)
        moves = [row for move in self.review.moves for row in _move_rows(move)]
        yield from _table(["Move", "Black", "Stage", "Strategy", "With best play"], moves)
        yield ""
        if last := self.review.last_batch:
            limit = "the most" if last.attained else f"the supremum is {rounded(last.supremum)}"
            points = ", ".join(map(rounded, last.points))
            yield f"Best last batch: {points}, for {rounded(last.share)} ({limit})."
        if isinstance(self.solution, Solution):
            batch = ", ".join(map(rounded, self.solution.batch))
            yield f"Solved: {_shares(self.solution.score)} with best play, starting with {batch}."
        elif self.solution:
            yield f"Not solved. {self.solution}"
        if last or self.solution:
            yield ""


def _move_rows(move: MoveReview) -> Iterator[list[str]]:
    verdict = f"{move.after} ({move.proof})" if move.after else "not proved"
    if move.losing:
        verdict += ": the losing move"
    elif (move.before, move.after) == ("win", "tie"):
        verdict += ": gave up a win"
    for point in move.points:
        advice = "has no move" if point.suggestion is None else f"plays {rounded(point.suggestion)}"
        yield [
            str(move.ply + 1),
            rounded(point.position),
            point.stage,
            "followed" if point.followed else advice,
            verdict if point is move.points[-1] else "",
        ]


def _table(header: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        yield ""
        yield from text_of(tabulated([("", c) for c in row] for row in (header, *rows))).split("\n")


def _shares(score: tuple[Fraction, Fraction]) -> str:
    return f"White has {rounded(score[0])} and Black {rounded(score[1])}"
