"""The files that the released commands wrote."""

import csv
import shutil
import subprocess
import sys

import pytest

from tests.released.pinned import FIRST, SECOND, differences, is_same, read_json, read_lines
from voronoi_protocol import parse_records

CONTEST = "tournament class random --arena line -n 4 --pairs 2 --seed 2024 --out results"
COURSE = "--arena square -n 3 --pairs 1 --seed 2025 --move-time 30 --start-time 60"
WORDING = {"message", "fault_message", "problem", "to_mend", "notes"}


def voronoi(*arguments, **options):
    command = sys.executable, "-m", "voronoi_client", *arguments
    return subprocess.run(command, capture_output=True, text=True, timeout=100, **options)


def games(folder):
    """Return a folder's records by id, without what the wall clock decides."""
    records = read_lines(folder / "games.jsonl")
    by_id = {record["id"]: record | {"seconds": None} for record in records}
    assert len(by_id) == len(records)
    return by_id


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    return [{name: cell for name, cell in row.items() if "seconds" not in name} for row in rows]


def is_same_but_for_wording(field, released, today):
    return bool(released) == bool(today) if field in WORDING else is_same(field, released, today)


def assert_same_results(released, today):
    assert games(today).keys() == games(released).keys()
    assert differences(games(released), games(today), is_same_but_for_wording) == []
    for name in sorted(path.name for path in released.glob("*.csv")):
        pair = table(released / name), table(today / name)
        assert differences(*pair, is_same_but_for_wording, path=name) == []


@pytest.mark.slow
def test_an_interrupted_contest_resumes_to_the_results_of_an_unbroken_one(tmp_path):
    folder = shutil.copytree(FIRST.folder / "contest", tmp_path / "contest")
    results, unbroken = folder / "results", folder / "uninterrupted"
    stored = read_lines(results / "games.jsonl")
    assert 0 < len(stored) < len(games(unbroken))

    done = voronoi(*CONTEST.split(), "--resume", cwd=folder)

    assert done.returncode == 0, done.stderr
    # Their times show that the stored games were kept, and not played again.
    assert differences(stored, read_lines(results / "games.jsonl")[: len(stored)]) == []
    assert_same_results(unbroken, results)


@pytest.mark.needs("cc")
@pytest.mark.parametrize(
    ("begun", "download", "options", "expected", "kept_games"),
    [
        ("results", "download.zip", "--resume", "uninterrupted", 6),
        ("results", "download.zip", "--resume --admit", "uninterrupted", 6),
        ("results", "later.zip", "--resume --admit", "admitted", 2),
        ("admitted", "later.zip", "--resume", "admitted", 20),
    ],
)
def test_a_contest_from_a_download_resumes_from_any_path(
    tmp_path, begun, download, options, expected, kept_games
):
    pinned = SECOND.folder / "contest"
    results = shutil.copytree(pinned / begun, tmp_path / "moved" / "my results")
    archive = shutil.copy(pinned / download, tmp_path / "Course (1).zip")
    stored = [record["seconds"] for record in read_lines(results / "games.jsonl")]

    done = voronoi("tournament", archive, *f"{COURSE} {options}".split(), "--out", results)

    assert done.returncode == 0, done.stderr
    today = [record["seconds"] for record in read_lines(results / "games.jsonl")]
    assert sum(seconds in today for seconds in stored) == kept_games
    assert_same_results(pinned / expected, results)
    states = read_json(pinned / expected / "contest.json"), read_json(results / "contest.json")
    assert differences(*states) == []


def test_the_released_records_verify(release):
    done = voronoi("verify", release.folder / "records.jsonl")
    assert (done.returncode, done.stderr) == (0, "")
    assert str(len(release.read_lines("records.jsonl"))) in done.stdout


def test_the_released_records_are_read_and_written_with_nothing_lost(release):
    records = parse_records((release.folder / "records.jsonl").read_bytes())
    today = [record.to_dict() for record in records]
    assert differences(release.read_lines("records.jsonl"), today) == []
