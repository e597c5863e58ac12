"""CSV files that a spreadsheet opens without running anything or turning fractions into dates."""

import csv
import io
import math
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

from voronoi_protocol import approximate
from voronoi_protocol.contests.standings import crosstable
from voronoi_protocol.display import without_stacked_marks

from ...text import is_shown
from ..offline.handins import HandIn
from ..offline.outcome import Outcome, Row

_Line = list[str | float | None]


def spreadsheets(
    summary: Outcome, rows: list[Row], hand_ins: Sequence[HandIn] = ()
) -> dict[str, str]:
    """The text of each file, by name."""
    return {
        "standings.csv": _csv(_standings(rows, summary.terms.by_territory)),
        "crosstable.csv": _csv(_crosstable(summary, [row.name for row in rows])),
        "games.csv": _csv(_games(summary)),
    } | ({"hand-ins.csv": _csv(_hand_ins(hand_ins, rows))} if hand_ins else {})


def _hand_ins(hand_ins: Sequence[HandIn], rows: list[Row]) -> Iterator[_Line]:
    yield ["name", "status", "rank", "points", "source", "bot", "problem", "to_mend", "notes"]
    results = {row.name: (row.rank, float(row.tally.points)) for row in rows}
    for each in hand_ins:
        yield [
            *(each.name, each.status, *results.get(each.name, (None, None))),
            *(each.source, each.main, each.problem, each.mend, " ".join(each.notes)),
        ]


def _standings(rows: list[Row], by_territory: bool) -> Iterator[_Line]:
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


def _crosstable(summary: Outcome, names: list[str]) -> Iterator[_Line]:
    cells = crosstable(summary.results)
    yield ["name", *names]
    for name in names:
        tallies = (cells.get((name, other)) for other in names)
        yield [name, *(float(tally.points) if tally else None for tally in tallies)]


def _games(summary: Outcome) -> Iterator[_Line]:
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


def _csv(lines: Iterable[_Line]) -> str:
    text = io.StringIO()
    text.write("\ufeff")  # without it, Excel reads UTF-8 as the local code page
    writer = csv.writer(text, quoting=csv.QUOTE_MINIMAL)
    for line in lines:
        writer.writerow(_inert(cell) if isinstance(cell, str) else cell for cell in line)
    return text.getvalue()


def _inert(text: str) -> str:
    """An apostrophe before whatever could start a formula.

    That includes after a semicolon, where a spreadsheet set up for much of Europe starts a cell.
    """
    parts = "".join(c if is_shown(c) else " " for c in without_stacked_marks(text)).split(";")
    return ";".join("'" * _is_formula(part) + part for part in parts)


def _is_formula(text: str) -> bool:
    return unicodedata.normalize("NFKC", text).lstrip(' "').startswith(("=", "+", "-", "@"))
