from pathlib import Path

import pytest

from voronoi_client.bots import detection
from voronoi_client.bots.detection import Certainty, detect_bot, find_main_file

MOVE = "def move(game):\n    return ['1/3']\n"
READY = '{"ready": true}'
SCRIPT = f"import sys\nfor line in sys.stdin: print('{READY}')\n"
CERTAIN, LIKELY, RUNNABLE = Certainty


@pytest.mark.parametrize(
    ("name", "content", "certainty", "is_seen_quickly"),
    [
        ("a.py", MOVE, CERTAIN, True),
        ("a.py", MOVE.encode("utf-16"), CERTAIN, True),
        ("a.py", MOVE.encode("utf-8-sig"), CERTAIN, True),
        ("a.py", "move = print", CERTAIN, True),
        ("a.py", SCRIPT, CERTAIN, True),
        ("a.py", "def move(game:", CERTAIN, True),
        ("a.py", "def score(game): ...", LIKELY, False),
        ("a.py", "x = (", RUNNABLE, False),
        ("a.py", "from shutil import move", None, False),
        ("a.py", "STATE = 'ready'", None, False),
        ("a.c", 'int main(void) { puts("{\\"ready\\": true}"); }', CERTAIN, True),
        ("a.c", "int main(void) {}", LIKELY, False),
        ("a.c", "int twice(int x);", None, False),
        ("A.java", "class A { public static void main(String[] a) {} }", LIKELY, False),
        ("a.js", "send({ready: true})", CERTAIN, True),
        ("a.js", "", RUNNABLE, False),
        ("a", f"#!/bin/sh\necho '{READY}'", RUNNABLE, True),
        ("a.jar", "", RUNNABLE, False),
        ("a.so", b"\x7fELF", None, False),
        ("a.rb", f"puts '{READY}'", None, True),
        ("a.txt", "Notes", None, False),
    ],
)
def test_a_file_is_judged_by_its_text_and_syntax(write, name, content, certainty, is_seen_quickly):
    path = Path(write(name, content))
    bot = detect_bot(path)
    assert (bot and bot.certainty) == certainty
    assert (detect_bot(path, quick=True) is not None) == is_seen_quickly


@pytest.mark.parametrize(
    ("code", "entry_point"), [(MOVE, "move"), ("move = print", "move"), (f"X = '{READY}'", None)]
)
def test_python_too_large_to_parse_is_searched_for_move(write, monkeypatch, code, entry_point):
    monkeypatch.setattr(detection, "MAX_SOURCE_BYTES", 100)
    bot = detect_bot(Path(write("a.py", f"{code}\nTABLE = {[0] * 100}")))
    assert (bot and bot.entry_point) == entry_point


def test_the_main_file_is_a_folders_bot_or_a_loose_file_that_needs_no_build(write):
    for name in "a/bot.js", "a/bot.py", "b/other.py", "c.py", "d.c":
        write(name, "")
    found = [find_main_file(Path(name)) for name in ("a", "b", "c.py", "d.c")]
    assert found == [Path("a/bot.py"), None, Path("c.py"), None]
