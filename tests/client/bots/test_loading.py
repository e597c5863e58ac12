import builtins
import os
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import pytest

from voronoi_client.bots import BOT_NAMES, InvalidBot, load_bot, make_bot, siblings
from voronoi_protocol import Game, Rules, VoronoiError

GAME = Game(Rules("line", 2), ["1/4", "3/4"])
THIRD = "def move(game):\n    return ['1/3']\n"


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    """Writes files in a fresh current directory, and forgets what was imported from it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry not in ("", ".")])

    def write(name, text=THIRD):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    monkeypatch.setattr(builtins, "__import__", builtins.__import__)
    monkeypatch.setattr(siblings, "_shadowed", {})
    yield write
    for name, module in list(sys.modules.items()):
        if module and str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.mark.parametrize("name", BOT_NAMES)
def test_a_built_in_name_loads_with_its_seed(name):
    assert load_bot(name, seed=5)(GAME) == make_bot(name, seed=5)(GAME)


@pytest.mark.parametrize("epsilon", ["1/50", " 0.02 ", "2%", 0.02, Decimal(".02"), Fraction(1, 50)])
def test_epsilon_may_be_a_number_or_text(epsilon):
    [point] = load_bot("keypoint", epsilon=epsilon)(GAME)
    assert abs(point - Fraction(3, 4)) == Fraction(1, 200)


@pytest.mark.parametrize("epsilon", ["0", -1, "tiny", "1/0", "1/4+", None, True, float("nan")])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(InvalidBot, match="epsilon is a number above 0"):
        make_bot("keypoint", epsilon=epsilon)


def test_an_unknown_name_or_option_is_refused_with_what_would_work(write):
    with pytest.raises(InvalidBot, match="keypoint, antipode, greedy, random"):
        make_bot("keypiont")
    with pytest.raises(InvalidBot, match="no option 'depth': it takes epsilon"):
        load_bot("keypoint", depth="3")
    with pytest.raises(InvalidBot, match="it takes none"):
        load_bot("greedy", epsilon="1/10")
    with pytest.raises(InvalidBot, match="Only built-in bots take options"):
        load_bot(f"{write('mine.py')}:move", epsilon="1/10")


def test_a_file_alone_means_its_function_move(write):
    write("mine.py")
    assert load_bot("mine.py")(GAME) == load_bot("mine.py:")(GAME) == ["1/3"]


@pytest.mark.parametrize("name", ["mine.py", "my bots/first try.py", "bots/no_ending", "A.PY"])
def test_a_file_loads_by_relative_or_absolute_path(write, name):
    path = write(name)
    assert load_bot(f"{name}:move")(GAME) == load_bot(f"{path}:move")(GAME) == ["1/3"]


def test_the_colon_of_a_drive_letter_is_part_of_the_path(write):
    # Elsewhere than on Windows, this is one odd but legal file name.
    path = write("mine.py") if os.name == "nt" else write(r"C:\My Bots\mine.py").name
    assert load_bot(f"{path}:move")(GAME) == ["1/3"]


def test_a_bot_file_imports_its_siblings_even_while_playing(write):
    write("away/early_sibling.py", "TOP = 1")
    write("away/late_sibling.py", "BOTTOM = 5")
    write(
        "away/mine.py",
        "from early_sibling import TOP\n"
        "def move(game):\n"
        "    from late_sibling import BOTTOM\n"
        "    return [f'{TOP}/{BOTTOM}']\n",
    )
    assert load_bot("away/mine.py:move")(GAME) == ["1/5"]


def test_a_bot_file_may_have_dataclasses_and_a_main_block(write):
    write(
        "mine.py",
        "from __future__ import annotations\n"
        "from dataclasses import dataclass\n"
        "@dataclass\n"
        "class Fixed:\n"
        "    at: str\n"
        "    def move(self, game): return [self.at]\n"
        "bot = Fixed('1/7')\n"
        "if __name__ == '__main__': raise SystemExit(1)\n",
    )
    assert load_bot("mine.py:bot.move")(GAME) == ["1/7"]


def test_files_of_one_name_replace_neither_each_other_nor_a_module(write):
    write("a/fractions.py")
    write("b/fractions.py", THIRD.replace("1/3", "2/3"))
    bots = [load_bot(f"{folder}/fractions.py:move") for folder in "ab"]
    assert [bot(GAME) for bot in bots] == [["1/3"], ["2/3"]]
    assert sys.modules["fractions"].Fraction is Fraction


def test_a_module_in_the_current_directory_is_found(write):
    write("my_bots/__init__.py", "")
    write("my_bots/first.py")
    assert load_bot("my_bots.first:move")(GAME) == ["1/3"]


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("keypiont", "No bot is called 'keypiont'. Use keypoint, antipode"),
        ("", "No bot is called"),
        (":move", "No bot is called"),
        ("missing.py", "no file 'missing.py'"),
        (r"C:\bots\mine.py", "There is no file"),
        ("gone.py:move", "There is no file 'gone.py'"),
        ("two\nlines.py:move", "There is no file"),
        ("./:move", "There is no file"),
        ("mine.py:mvoe", "has no function 'mvoe'. It has move."),
        ("mine.py:__name__", "is not a function"),
        ("gone:move", "There is no module 'gone'"),
        ("gone.deeper:move", "There is no module 'gone.deeper'"),
        ("mine.deeper:move", "There is no module 'mine.deeper'"),
    ],
)
def test_a_bot_that_is_not_there_gets_one_clear_line(write, spec, words):
    write("mine.py")
    with pytest.raises(InvalidBot) as refusal:
        load_bot(spec)
    assert words in str(refusal.value)
    assert "\n" not in str(refusal.value)
    assert isinstance(refusal.value, VoronoiError)


@pytest.mark.parametrize("spec", ["broken.py:move", "broken:move"])
@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("1 / 0", ZeroDivisionError),
        ("import broken_dependency", ModuleNotFoundError),
        ("open('weights.bin')", FileNotFoundError),
        ("def move(", SyntaxError),
    ],
)
def test_an_error_in_the_bots_own_file_passes_through(write, spec, code, error):
    write("broken.py", code)
    with pytest.raises(error):
        load_bot(spec)


def test_importing_the_bots_loads_no_terminal_or_server_code():
    code = "import sys, voronoi_client.bots; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "voronoi_client.bots" in loaded
    assert not {"typer", "rich", "voronoi_server", "voronoi_client.cli"} & set(loaded)


CLASSES = """
class Called:
    def __call__(self, game): return ['1/3']
class Moving:
    def __init__(self, at='1/3'): self.at = at
    def move(self, game): return [self.at]
    @staticmethod
    def fixed(game): return ['1/3']
class Needy(Moving):
    def __init__(self, at): self.at = at
class Idle: pass
made = Needy('1/3')
"""


@pytest.mark.parametrize("name", ["Called", "Moving", "Moving.move", "Needy.fixed", "made"])
def test_a_class_is_made_and_called(write, name):
    assert load_bot(f"{write('mine.py', CLASSES)}:{name}")(GAME) == ["1/3"]


@pytest.mark.parametrize(
    ("name", "words"),
    [("Needy", "write bot = Needy"), ("Idle", "no method move"), ("move", "It has Called, Moving")],
)
def test_a_class_that_cannot_play_gets_a_line_on_what_to_pass(write, name, words):
    with pytest.raises(InvalidBot, match=words):
        load_bot(f"{write('mine.py', CLASSES)}:{name}")


@pytest.mark.parametrize(
    "code",
    [
        "from statistics import AT",
        "import statistics\nAT = statistics.AT",
        "import queue as q\nAT = q.AT",
        "from statistics import *",
        "from email.mine import AT",
        "import email.mine\nAT = email.mine.AT",
        "from plain_helper import AT",
        "from code import move as other\n[AT] = other(None)",
        "from msgpack import AT",
        "from winreg import AT",
    ],
)
def test_a_bots_own_modules_win_for_it_alone(write, code):
    for name in "statistics", "msgpack", "winreg":
        write(f"{name}.py", "AT = '1/3'")
    write("queue.py", "import queue\nassert queue.Queue\nAT = '1/3'")
    write("email/__init__.py", "")
    write("email/mine.py", "from statistics import AT")
    write("plain_helper.py", "from queue import AT")
    write("code.py")
    assert load_bot(str(write("mine.py", f"{code}\nmove = lambda _: [AT]")))(GAME) == ["1/3"]
    import queue
    import statistics

    assert not hasattr(queue, "AT")
    assert not hasattr(statistics, "AT")


@pytest.mark.parametrize(
    "other", ["from random import random", "def random(): pass\n" + THIRD, "AT = 1", "def ("]
)
@pytest.mark.parametrize("code", ["import random\nrandom.random()", "from random import random"])
def test_a_sibling_that_is_not_the_module_meant_is_not_run(write, other, code):
    write("random.py", f"{other}\nraise SystemExit")
    assert load_bot(str(write("mine.py", f"{code}\n{THIRD}")))(GAME) == ["1/3"]


def test_a_library_below_the_bots_folder_gets_the_standard_module(write):
    write("statistics.py", "def mean(_): return 7")
    library = write("env/lib/averages.py", "from statistics import mean")
    sys.path.append(str(library.parent))
    code = "import averages, statistics\n"
    code += "def move(_): return [statistics.mean([3]), averages.mean([3])]"
    assert load_bot(str(write("mine.py", code)))(GAME) == [7, 3]


def test_two_bots_in_one_process_each_get_their_own_helper(write):
    code = "from their_helper import AT\ndef move(_): return [AT]"
    for folder in "ab":
        write(f"{folder}/their_helper.py", f"AT = {folder!r}")
    bots = [load_bot(str(write(f"{folder}/mine.py", code))) for folder in "ab"]
    assert [bot(GAME) for bot in bots] == [["a"], ["b"]]


def test_a_package_that_is_asked_for_is_the_one_in_the_current_directory(write):
    write("code/other.py")
    write("code/mine.py", "from .other import move")
    assert load_bot("code.mine:move")(GAME) == ["1/3"]


def test_a_sibling_that_a_standard_module_hides_is_named(write):
    write("colorsys.py", "globals()['MINE'] = 1")
    with pytest.raises(ImportError, match=r"rename colorsys\.py"):
        load_bot(str(write("mine.py", "from colorsys import MINE")))


def test_a_module_that_is_asked_for_is_the_one_in_the_current_directory(write):
    write("colorsys.py")
    assert load_bot("colorsys:move")(GAME) == ["1/3"]
