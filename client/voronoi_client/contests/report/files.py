"""All that is written for people about a contest."""

from collections.abc import Sequence

from ..offline.handins import HandIn
from ..offline.outcome import Outcome, Row
from .page import report_page
from .spreadsheets import spreadsheets


def report_files(
    summary: Outcome, rows: list[Row], hand_ins: Sequence[HandIn] = ()
) -> dict[str, str]:
    """The text of each file, by name."""
    page = report_page(summary, rows, hand_ins)
    return spreadsheets(summary, rows, hand_ins) | {"report.html": page}
