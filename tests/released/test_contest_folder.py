"""The files that the released commands wrote."""

import csv
import shutil
import subprocess
import sys

from tests.released.pinned import FIXTURES, differences, read_lines
from voronoi_protocol import parse_records

CONTEST = "tournament class random --arena line -n 4 --pairs 2 --seed 2024 --out results"
RECORDS = FIXTURES / "records.jsonl"


def voronoi(*arguments, **options):
    command = sys.executable, "-m", "voronoi_client", *arguments
    return subprocess.run(command, capture_output=True, text=True, timeout=100, **options)


def games(folder):
    """By id, and without what the wall clock decides."""
    records = read_lines(folder / "games.jsonl")
    by_id = {record["id"]: record | {"seconds": None} for record in records}
    assert len(by_id) == len(records)
    return by_id


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    return [{name: cell for name, cell in row.items() if "seconds" not in name} for row in rows]


def test_an_interrupted_contest_resumes_to_the_results_of_an_unbroken_one(tmp_path):
    folder = shutil.copytree(FIXTURES / "contest", tmp_path / "contest")
    results, unbroken = folder / "results", folder / "uninterrupted"
    stored = read_lines(results / "games.jsonl")
    assert 0 < len(stored) < len(games(unbroken))

    done = voronoi(*CONTEST.split(), "--resume", cwd=folder)

    assert done.returncode == 0, done.stderr
    # Their times show that the stored games were kept, and not played again.
    assert differences(stored, read_lines(results / "games.jsonl")[: len(stored)]) == []
    assert games(results).keys() == games(unbroken).keys()
    assert differences(games(unbroken), games(results)) == []
    for name in "standings.csv", "crosstable.csv":
        assert differences(table(unbroken / name), table(results / name), path=name) == []


def test_the_released_records_verify():
    done = voronoi("verify", RECORDS)
    assert (done.returncode, done.stderr) == (0, "")
    assert str(len(read_lines(RECORDS))) in done.stdout


def test_the_released_records_are_read_and_written_with_nothing_lost():
    records = parse_records(RECORDS.read_bytes())
    assert differences(read_lines(RECORDS), [record.to_dict() for record in records]) == []
