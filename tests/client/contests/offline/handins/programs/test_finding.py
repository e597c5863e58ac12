import pytest

from tests.client.contests.offline.handins.packing import (
    bot,
    first_move,
    hand_in,
    notebook,
    tarred,
    zipped,
)

A, OTHER = bot("1/7"), bot("1/9")
USES_LIB = "import lib\ndef move(game): return [lib.POINT]"
LIB = "POINT = '1/7'  # é"
CELLS = (
    "%matplotlib inline\n!pip install x\nimport not_installed\nfrom fractions import Fraction",
    "%%bash\nls -l",
    "this is prose",
    "TABLE = {}\ndef fill():\n    TABLE[0] = Fraction(1, 7)",
    "%%time\nfill()",
    "def move(game):\n    return [TABLE[0]]",
    "game = input()\nprint(move(game))\n",
    "for move in 1, 2: print(move)\nmove = move(game)\nraise SystemExit",
)
SCRIPT = """import sys
for n, _ in enumerate(sys.stdin): print('{"move": ["1/7"]}' if n else '{"ready": true}')"""
RUNS = {
    "any name": {"mybot.py": A},
    "capitals": {"Bot.PY": A},
    "a copy": {"bot (1).py": USES_LIB, "lib (2).py": LIB},
    "as text": {"bot.py.txt": A},
    "nested": {"project/src/bot.py": A, "venv/lib/x.py": OTHER},
    "archives": {"a.zip": zipped({"b.tar.gz": tarred({"c/play.py": A})})},
    "an old zip beside it": {"smart.py": A, "first.zip": zipped({"bot.py": OTHER})},
    "tests and a runner": {"a.py": A, "test_a.py": OTHER, "run.py": "from a import move\n1/0"},
    "a helper with move": {"a.py": f"import b\n{A}", "b.py": OTHER},
    "the starter kit": {"starter/bot.py": OTHER, "mine.py": A},
    "an example beside a zip": {"example_bot.py": OTHER, "mine.zip": zipped({"bot.py": A})},
    "a starter with its data": {"starter.py": f"open('w.zip')\n{A}", "w.zip": zipped({"w": ""})},
    "a starter with a helper": {"starter.py": f"import bot\n{A}", "bot.py": ""},
    "twins": {"a.py": A, "b/a.py": A},
    "a package": {"p/__init__.py": "", "p/bot.py": "from . " + USES_LIB, "p/lib.py": LIB},
    "a package in code": {"code/bot.py": "from . " + USES_LIB, "code/lib.py": LIB},
    "from the project's top": {"p/bots/a.py": "from more " + USES_LIB, "p/more/lib.py": LIB},
    "another function": {"bot.py": f"def inner(game): {A[19:]}def play(game): return inner(game)"},
    "a class": {"a.py": "class Mine:\n    def move(self, game): return ['1/7']"},
    "code pages": {"bot.py": f"x = 'é'\n{USES_LIB}".encode("cp1252"), "lib.py": LIB},
    "a helper in UTF-16": {"bot.py": USES_LIB, "lib.py": LIB.encode("utf-16")},
    "a star": {"bot.py": "from a import *\nP[0] = '1/7'", "a.py": "P = [0]\nmove = lambda _: P"},
    "a script": {"play.py": SCRIPT},
    "a notebook": {"Untitled.ipynb": notebook(*CELLS)},
    "a notebook that writes": {"a.ipynb": notebook(f"%%writefile lib.py\n{LIB}", USES_LIB)},
}


@pytest.mark.parametrize("kind", RUNS)
def test_the_one_sensible_reading_plays(write, pool, kind):
    assert first_move(hand_in(write, RUNS[kind]), pool) == ["1/7"]


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        ({"a.py": A, "b.py": OTHER}, "Several files could be the bot: a.py, b.py."),
        ({"bot (1).py": A, "bot (2).py": OTHER}, "Several files"),
        ({"Bot.py": "def move(game)\n", "first.py": A}, "Bot.py, line 1: expected ':'."),
        ({"a.py": "open('ran', 'w')"}, "There is no function move in a.py."),
        ({"a.ipynb": notebook(A, "def move(game:")}, "a.ipynb, code cell 2, line 1"),
        ({"example.py": A, "a.ipynb": notebook("def move(game:")}, "a.ipynb, code cell 1"),
        (
            {"example.py": A, "Bot.py": "def play(state): ..."},
            "There is no function move in Bot.py.",
        ),
        ({"test_a.py": A, "a.rar": "Rar!"}, "a.rar is a kind of archive that is not read."),
        ({".bot.py": A}, "It has no files, or only hidden ones."),
        ({"a.ipynb": "[]"}, "a.ipynb is not a notebook."),
        ({"report.pdf": "%PDF"}, "There is no bot in report.pdf."),
        ({"a.c": "int main(void) { return x; }"}, "It does not compile: a.c:1:"),
    ],
)
def test_what_has_no_one_reading_is_left_out_with_the_reason(write, files, problem):
    found = hand_in(write, files)
    assert (found.status, found.problem[: len(problem)]) == ("left out", problem)


@pytest.mark.parametrize(
    ("files", "note"),
    [
        (
            {"sample.py": A, "solution.py": "x = 1"},
            "sample.py plays, as there is no bot in solution.py.",
        ),
        ({"a.py": A, "again.zip": zipped({"a.py": OTHER})}, "Passed over: again.zip."),
        ({"a.py": A, "final.ipynb": notebook("def move(game:")}, "Passed over: final.ipynb."),
    ],
)
def test_work_that_does_not_play_is_named(write, files, note):
    assert hand_in(write, files).notes == (note,)


def test_rivals_that_are_both_called_bot_are_not_told_to_take_that_name(write):
    assert hand_in(write, {"v1/bot.py": A, "v2/bot.py": OTHER}).mend == "Keep only one."
