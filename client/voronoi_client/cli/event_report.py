"""Fetching a tournament from a server, for `voronoi event records` and `voronoi event report`."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from voronoi_protocol import Record, Refused
from voronoi_protocol.messages import GameSummary

from ..contests.offline.outcome import Row
from ..contests.offline.results_folder import write_atomically
from ..contests.online_outcome import OnlineOutcome
from ..contests.online_pairs import counted_pairs, finished_pairs
from ..contests.report import report_files
from ..errors import Mistake
from ..online.blocking import BlockingClient
from ..text import counted
from .app import note

_MARKER = "tournament.json"  # identifies the tournament that a folder reports on
_GAMES_PER_PROGRESS_NOTE = 500


def fetch_records(client: BlockingClient, games: Iterable[GameSummary]) -> Iterator[Record]:
    """Fetch and yield each finished game's record, skipping any whose moves the server deleted."""
    for game in games:
        try:
            yield client.watch(game.id).result()
        except Refused as refusal:
            if refusal.code != "game_pruned":
                raise


def write_report(client: BlockingClient, id: str, folder: Path) -> tuple[OnlineOutcome, list[Row]]:
    """Fetch a tournament, and write its games, CSV files and HTML report into `folder`.

    Return its outcome and standings. Raise `Mistake` if it has not started, or the folder is unfit.
    """
    summary = client.tournaments.summary(id)
    try:
        _check_folder(folder, summary.id)
    except OSError as error:
        raise Mistake(f"Cannot read {error.filename}: {error.strerror}.") from None
    if summary.status == "open":
        raise Mistake("The tournament has not started, so there is nothing to report.")
    over_before = finished_pairs(client.tournaments.games(id))
    table = client.tournaments.get(id)
    pairs = counted_pairs(table, client.tournaments.games(id), over_before)
    games, records = [game for pair in pairs for game in pair.games], {}
    for number, record in enumerate(fetch_records(client, games), 1):
        records[record.id] = record
        if number % _GAMES_PER_PROGRESS_NOTE == 0:
            note(f"Read {number:,} of {counted(len(games), 'game')}.")
    outcome = OnlineOutcome(table, pairs, records)
    rows = outcome.rows()
    files = {_MARKER: table.model_dump_json(exclude={"id", "type"})} | report_files(outcome, rows)
    files["games.jsonl"] = "".join(f"{game.line}\n" for game in outcome.games if game.line)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _check_nothing_lost(folder, (game.id for game in games if game.id not in records))
        for name, text in files.items():
            write_atomically(folder / name, text.encode(errors="replace"))
    except OSError as error:
        raise Mistake(f"Cannot write {error.filename}: {error.strerror}.") from None
    return outcome, rows


def _check_folder(folder: Path, id: str) -> None:
    """Raise `Mistake` unless the folder is new, empty, or an earlier report on tournament `id`."""
    if folder.is_file():
        raise Mistake(f"{folder} is a file: a report goes in a folder.")
    if folder.is_dir() and any(not each.name.startswith(".") for each in folder.iterdir()):
        marker = folder / _MARKER
        if not marker.is_file() or f'"{id}"'.encode() not in marker.read_bytes():
            raise Mistake(f"{folder} holds other files: choose a new or empty folder.")


def _check_nothing_lost(folder: Path, pruned: Iterable[str]) -> None:
    """Raise `Mistake` if the folder's `games.jsonl` has a game that cannot be fetched again.

    `pruned` are the ids of the games whose moves the server has deleted.
    """
    earlier = folder / "games.jsonl"
    text = earlier.read_text("utf-8", "replace") if earlier.exists() else ""
    if not set(re.findall(r'"id": "([^"]+)"', text)).isdisjoint(pruned):
        raise Mistake(f"{earlier} has games that the server has since pruned: choose a new folder.")
