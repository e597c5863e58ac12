"""A contest as files for people: spreadsheets and one web page."""

from .page import report_page
from .spreadsheets import spreadsheets

__all__ = ["report_page", "spreadsheets"]
