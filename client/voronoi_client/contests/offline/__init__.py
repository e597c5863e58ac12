"""Contests between bots on this machine: entrants, worker processes and the results folder."""

from .entrants import Entrant
from .roster import read_entrants
from .runner import run_contest
from .settings import Limits, Settings
from .store import ContestFolder
from .summary import Summary

__all__ = [
    "ContestFolder",
    "Entrant",
    "Limits",
    "Settings",
    "Summary",
    "read_entrants",
    "run_contest",
]
