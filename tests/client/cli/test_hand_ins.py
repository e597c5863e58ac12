import csv
from pathlib import Path

import pytest

from tests.client.contests.contestants import FAIR
from tests.client.contests.offline.handins.packing import notebook, zipped
from voronoi_client.contests.offline.advice import advice
from voronoi_client.contests.offline.played import Fault

pytestmark = pytest.mark.slow

FLOATS = """
import random
def move(game):
    taken = sorted(map(float, [*game.white, *game.black]))
    if len(taken) > 1 and (twins := [a for a, b in zip(taken, taken[1:]) if a == b]):
        return twins[:1]
    return [random.random()]
"""
DOWNLOAD = {
    "李明_1_assignsubmission_file_/work.zip": zipped({"a/Bot.ipynb": notebook(FAIR)}),
    "Float_2_assignsubmission_file_/bot.py": FLOATS,
    "=<b>Ada_3_assignsubmission_file_/essay.pdf": "%PDF",
}


def test_a_download_becomes_grades_and_nobody_vanishes(write, voronoi):
    write("all.zip", zipped(DOWNLOAD))
    out, err = voronoi("tournament", "all.zip", "--out=out", "--pairs=1", "-n2")
    with open("out/hand-ins.csv", encoding="utf-8-sig") as file:
        rows = {row["name"]: row for row in csv.DictReader(file)}
    assert rows.keys() == {"李明", "Float", "'=<b>Ada"}
    assert float(rows["李明"]["points"]) + float(rows["Float"]["points"]) == 2
    assert rows["'=<b>Ada"]["problem"] == "There is no bot in essay.pdf."
    assert "李明" in out
    assert "=<b>Ada is left out. There is no bot in essay.pdf. To mend: " in err
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "=&lt;b&gt;Ada" in report and "There is no bot in essay.pdf." in report


def test_an_ignored_file_and_a_bot_that_never_plays_are_explained(write, voronoi):
    write("all.zip", zipped({"a.py": FAIR, "b.py": f"import absent\n{FAIR}", "_c.py": FAIR}))
    assert "_c is ignored. Its name starts with _" in voronoi("check", "all.zip", status=1)[1]
    assert "_c is ignored" in voronoi("tournament", "all.zip", "--out=out", "-n2")[1]
    with open("out/hand-ins.csv", encoding="utf-8-sig") as file:
        a, b, _ = csv.DictReader(file)
    assert (a["status"], a["problem"], b["status"]) == ("entered", "", "forfeits")
    assert "'absent'" in b["problem"] and "organiser install it" in b["to_mend"]


@pytest.mark.parametrize("is_zipped", [False, True])
def test_an_edit_to_code_named_like_a_log_counts_as_mending(write, voronoi, is_zipped):
    def run(changes, *options):
        files = {"ada/bot.py": f"import debug\n{FAIR}", "bo.py": FAIR, "ada/debug.py": ""} | changes
        if is_zipped:
            write("class/all.zip", zipped(files))
        else:
            for name, text in files.items():
                write(f"class/{name}", text)
        return voronoi("tournament", "class", "--out=out", "--pairs=1", "-n1", *options)[0]

    run({})
    assert "mended" not in run({"ada/debug.txt": "a log"}, "--resume")
    assert "(mended: ada)" in run({"ada/debug.py": "LEVEL = 2"}, "--resume", "--admit")


def test_check_tries_a_class_under_the_announced_rules_and_on_crowded_boards(write, voronoi):
    write("all.zip", zipped(DOWNLOAD))
    out, _ = voronoi("check", "all.zip", "--arena=line", "-n3", "--move-time=60", status=1)
    verdicts = [line.split()[:2] for line in out.splitlines() if line.startswith(("ok", "FAIL"))]
    assert verdicts == [["FAIL", "=<b>Ada"], ["FAIL", "Float"], ["ok", "李明"]]
    assert "To mend: Points can be too close for a float" in out
    assert "Ready to play: 1 of 3 hand-ins." in out


def test_check_holds_an_authors_folder_only_to_the_rules_given(write, voronoi):
    write("mine/bot.py", f"import lib\n{FAIR}"), write("mine/lib.py", "")
    out, _ = voronoi("check", "mine", "--arena=circle", "--move-time=60")
    assert "mine played 8 games under these rules." in out


def test_the_teacher_is_told_how_few_openings_there_were(write, voronoi):
    command = "tournament", "a=random", "b=random", "c=random", "-n2", "--out=out"
    assert "the same 2 openings" in voronoi(*command)[0]
    assert "the same 2 openings" in Path("out/report.html").read_text(encoding="utf-8")
    assert "For grades" not in voronoi(*command, "--resume", "--pairs=10")[0]


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("The bot raised ModuleNotFoundError: No module named 'torch'", "organiser install it"),
        ("The bot raised EOFError: EOF when reading a line", "put input() under"),
        ("The bot raised OSError: [Errno 30] Read-only file system: 'log'", "only in /tmp"),
        ("The bot exited with status 1.", "keep reading lines"),
    ],
)
def test_the_advice_after_a_crash_fits_its_cause(message, words):
    assert words in advice(Fault("ada", "crash", message, []))
