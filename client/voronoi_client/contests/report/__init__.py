"""A contest as files for people: spreadsheets and one web page."""

from .files import report_files
from .page import report_page
from .spreadsheets import spreadsheets

__all__ = ["report_files", "report_page", "spreadsheets"]
