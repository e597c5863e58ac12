"""CSV files that a spreadsheet opens without running anything or turning fractions into dates."""

import csv
import io
import math
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

from voronoi_protocol import approximate
from voronoi_protocol.contests import crosstable
from voronoi_protocol.display import without_stacked_marks

from ...text import is_displayable
from ..offline.handins import HandIn
from ..offline.outcome import Outcome, Row

_CsvRow = list[str | float | None]


def spreadsheets(
    summary: Outcome, rows: list[Row], hand_ins: Sequence[HandIn] = ()
) -> dict[str, str]:
    """Return the text of a contest's CSV files by name: standings, crosstable and games.

    `rows` are the contest's standings, from `summary.rows()`. With `hand_ins` there is also
    `hand-ins.csv`.
    """
    return {
        "standings.csv": _format_csv(_standings_rows(rows, summary.terms.by_territory)),
        "crosstable.csv": _format_csv(_crosstable_rows(summary, [row.name for row in rows])),
        "games.csv": _format_csv(_game_rows(summary)),
    } | ({"hand-ins.csv": _format_csv(_hand_in_rows(hand_ins, rows))} if hand_ins else {})


def _hand_in_rows(hand_ins: Sequence[HandIn], rows: list[Row]) -> Iterator[_CsvRow]:
    """Yield the header of `hand-ins.csv`, and a row with each hand-in's status and result."""
    yield ["name", "status", "rank", "points", "source", "bot", "problem", "to_mend", "notes"]
    results = {row.name: (row.rank, float(row.tally.points)) for row in rows}
    for each in hand_ins:
        yield [
            *(each.name, each.status, *results.get(each.name, (None, None))),
            *(each.source, each.main, each.problem, each.mend, " ".join(each.notes)),
        ]


def _standings_rows(rows: list[Row], by_territory: bool) -> Iterator[_CsvRow]:
    """Yield the header of `standings.csv`, and a row for each entrant."""
    yield [
        *("rank", "name", "points", "territory", "games", "wins", "ties", "losses", "forfeits"),
        *("byes", "elo", "elo_low", "elo_high", "moves", "seconds", "longest_move_seconds"),
        *("pair_wins", "pair_ties", "pair_losses", "territory_rank") * by_territory,
    ]
    areas = sorted(row.tally.territory for row in rows)
    for row in rows:
        tally, elo = row.tally, row.elo
        by_area = 1 + len(areas) - bisect_right(areas, tally.territory)
        rating = (elo.value, elo.low, elo.high) if elo else (math.inf,) * 3
        yield [
            *(row.rank, row.name, float(tally.points), float(tally.territory), tally.games),
            *(tally.wins, tally.ties, tally.losses, tally.forfeits, tally.byes),
            *(round(value, 1) if math.isfinite(value) else None for value in rating),
            *(len(row.seconds), round(sum(row.seconds), 6), row.longest_seconds),
            *(tally.pair_wins, tally.pair_ties, tally.pair_losses, by_area) * by_territory,
        ]


def _crosstable_rows(summary: Outcome, names: list[str]) -> Iterator[_CsvRow]:
    """Yield the header of `crosstable.csv`, and a row of each entrant's points by opponent."""
    cells = crosstable(summary.results)
    yield ["name", *names]
    for name in names:
        tallies = (cells.get((name, other)) for other in names)
        yield [name, *(float(tally.points) if tally else None for tally in tallies)]


def _game_rows(summary: Outcome) -> Iterator[_CsvRow]:
    """Yield the header of `games.csv`, and a row for each game."""
    yield [
        *("id", "white", "black", "winner", "white_territory", "black_territory", "white_margin"),
        *("white_seconds", "black_seconds", "fault", "fault_message"),
    ]
    for game in summary.games:
        result, score = game.result, game.result.score
        yield [
            *(game.id, result.white, result.black, result.winner),
            *(map(float, score) if score else (None, None)),
            float(approximate(score[0] - score[1], 12)) if score else None,
            *(round(sum(seconds), 6) for seconds in game.seconds),
            " ".join(str(fault.code) for fault in game.faults),
            " ".join(str(fault.message) for fault in game.faults),
        ]


def _format_csv(lines: Iterable[_CsvRow]) -> str:
    """Return rows as the text of a CSV file for Excel, with every text cell escaped."""
    text = io.StringIO()
    text.write("\ufeff")  # without it, Excel reads UTF-8 as the local code page
    writer = csv.writer(text)
    for line in lines:
        writer.writerow(_escape_cell(cell) if isinstance(cell, str) else cell for cell in line)
    return text.getvalue()


def _escape_cell(text: str) -> str:
    """Return text that is safe in a CSV cell: printable, with an apostrophe before any formula.

    A formula can also follow a semicolon, where spreadsheets in much of Europe start a new cell.
    """
    parts = "".join(c if is_displayable(c) else " " for c in without_stacked_marks(text)).split(";")
    return ";".join("'" * _is_formula(part) + part for part in parts)


def _is_formula(text: str) -> bool:
    """Return whether a spreadsheet could take a cell's text for a formula."""
    return unicodedata.normalize("NFKC", text).lstrip(' "').startswith(("=", "+", "-", "@"))
