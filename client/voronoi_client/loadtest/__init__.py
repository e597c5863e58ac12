"""Load tests: real games through a server's lobby, timed, and checked against its records."""

from .plan import Plan
from .report import Latency, Report
from .runner import run, run_blocking
from .stats import Progress
from .temporary import temporary_server
from .thresholds import Thresholds

__all__ = [
    "Latency",
    "Plan",
    "Progress",
    "Report",
    "Thresholds",
    "run",
    "run_blocking",
    "temporary_server",
]
