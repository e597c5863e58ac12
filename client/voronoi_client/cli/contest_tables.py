"""A contest's results as text for the terminal."""

import shutil
from collections.abc import Sequence
from typing import TextIO

from rich.cells import cell_len

from voronoi_protocol.contests import crosstable, pair_counts

from ..contests.offline.outcome import Outcome, Row
from ..contests.report import phrases
from ..contests.report.findings import findings
from ..contests.report.phrases import duration, points_text
from ..text import plain


def print_results(summary: Outcome, rows: list[Row], stream: TextIO) -> None:
    """Print a contest's crosstable, standings, headline and findings."""
    lines = []
    if summary.results and not summary.terms.is_duel:
        cross = _crosstable_lines(summary, rows)
        # Wrapped, a crosstable is unreadable. A file has no edge to wrap at.
        if not stream.isatty() or cell_len(cross[0]) <= shutil.get_terminal_size().columns:
            lines += ["", *cross]
        else:
            lines += ["", "The crosstable is too wide for this terminal. The report has it."]
    lines += ["", *_standings_lines(summary, rows), "", phrases.headline(summary, rows)]
    if had_bye := [row.name for row in rows if row.tally.byes]:
        lines.append(f"The points include a bye for {', '.join(had_bye)}.")
    if summary.terms.format == "knockout":
        lines.append("Ranks go by the round reached, and then by points.")
    if summary.terms.by_territory:
        lines.append(phrases.TERRITORY_SCORING)
    elif summary.terms.is_duel:
        first = summary.terms.names[0]
        counts = ", ".join(map(str, pair_counts(summary.results, first)))
        lines.append(f"Pairs in which {first} took 0, ½, 1, 1½ and 2 points: {counts}.")
    for line in *lines, *findings(summary, rows):
        print(plain(line), file=stream)
    stream.flush()


def _standings_lines(summary: Outcome, rows: list[Row]) -> list[str]:
    """Return the standings as aligned lines of text, under a header."""
    record = "Pairs W-T-L" if summary.terms.by_territory else "W-T-L"
    head = ["#", "Bot", "Points", "Territory", record, "Forfeits", "Elo", "95% interval"]
    body = [
        [
            str(row.rank),
            row.name,
            points_text(row.tally.points),
            f"{float(row.tally.territory):.4f}",
            "-".join(map(str, row.tally.outcomes)),
            str(row.tally.forfeits),
            phrases.signed(row.elo.value) if row.elo else "",
            phrases.interval_text(row.elo),
            duration(row.mean_seconds),
            duration(row.longest_seconds),
        ]
        for row in rows
    ]
    return _align_columns([[*head, "Mean move", "Longest"], *body], gap=2)


def _crosstable_lines(summary: Outcome, rows: list[Row]) -> list[str]:
    """Return aligned lines of text with the points that each entrant won against each other."""
    cells = crosstable(summary.results)
    table = [["", "", *(f"{number:2}" for number in range(1, len(rows) + 1))]]
    for number, row in enumerate(rows, 1):
        tallies = (cells.get((row.name, other.name)) for other in rows)
        table.append(
            [str(number), row.name, *(points_text(t.points) if t else "." for t in tallies)]
        )
    return _align_columns(table, gap=1 if len(rows) > 12 else 2)


def _align_columns(table: Sequence[Sequence[str]], gap: int) -> list[str]:
    """Join each row of cells into a line, with `gap` spaces between aligned columns.

    The second column, which has the names, is aligned left and the rest right. No cell is cut.
    """
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]

    def padded(index: int, text: str) -> str:
        """Pad a cell with spaces to the width of the column at `index`."""
        space = " " * (widths[index] - cell_len(text))
        return text + space if index == 1 else space + text

    return [(" " * gap).join(padded(*cell) for cell in enumerate(line)) for line in table]
