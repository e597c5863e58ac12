"""A contest's report: CSV files for a spreadsheet, and one web page."""

from collections.abc import Sequence

from ..offline.handins import HandIn
from ..offline.outcome import Outcome, Row
from .page import report_page
from .spreadsheets import spreadsheets

__all__ = ["report_files", "report_page", "spreadsheets"]


def report_files(
    summary: Outcome, rows: list[Row], hand_ins: Sequence[HandIn] = ()
) -> dict[str, str]:
    """Return the text of each file of a contest's report by name: `report.html` and the CSV files.

    `rows` are the contest's standings, from `summary.rows()`.
    """
    page = report_page(summary, rows, hand_ins)
    return spreadsheets(summary, rows, hand_ins) | {"report.html": page}
