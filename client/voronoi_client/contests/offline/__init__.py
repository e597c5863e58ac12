"""Contests between bots on this machine: entrants, worker processes and the results folder."""

from ..entrants import Entrant
from .entrant_lists import read_entrants
from .results_folder import ContestFolder
from .runner import run_contest
from .settings import ContestSettings, Limits
from .summary import Summary

Settings = ContestSettings

__all__ = [
    "ContestFolder",
    "ContestSettings",
    "Entrant",
    "Limits",
    "Settings",
    "Summary",
    "read_entrants",
    "run_contest",
]
