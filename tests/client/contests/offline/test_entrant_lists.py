import re
from pathlib import Path

import pytest

from tests.client.contests.contestants import FAIR, READY, contest, play
from voronoi_client.contests.offline import read_entrants
from voronoi_protocol import VoronoiError

TOML = """
[bots]
"Équipe 1" = "my bots/one.py"

second = { bot = "exec:./run --fast", folder = "my bots" }
careful = "keypoint,epsilon=1/50"
"""


def field(*arguments):
    return [(entrant.name, entrant.bot) for entrant in read_entrants(arguments, print)]


def test_bots_are_named_after_their_files_unless_given_a_name(write):
    write("a=b.py", FAIR), write("bots/mine.py", FAIR), write("my bot.js", "")
    assert field("a=b.py", "bots/mine.py:go", "exec:node 'my bot.js' --x=1", "old=greedy") == [
        ("a=b", "a=b.py:move"),
        ("mine", "bots/mine.py:go"),
        ("my bot", "exec:node 'my bot.js' --x=1"),
        ("old", "greedy"),
    ]


def test_namesakes_are_told_apart(write):
    write("v1/bot.py", FAIR), write("v2/bot.py", FAIR)
    names = [name for name, _ in field("v1/bot.py", "v2/bot.py", "greedy", "greedy")]
    assert names == ["v1/bot.py:move", "v2/bot.py:move", "greedy", "greedy#2"]


def test_a_name_holds_no_control_characters():
    assert field("a\x1b[2J\u202e\nb=greedy") == [("a?[2J? b", "greedy")]


def test_a_folder_gives_its_bots_and_names_what_it_leaves_out(write):
    for name in "a.py", "b c.js", "d/bot.py", "d/library.py", "_shared.py", "e/x.py", "notes.txt":
        write(f"class/{name}", "")
    write("class/f", READY)
    notes = []
    assert [(each.name, each.bot) for each in read_entrants(["class"], notes.append)] == [
        ("a", "a.py:move"),
        ("b c", "exec:node './b c.js'"),
        ("d", "bot.py:move"),
        ("f", "exec:./f"),
    ]
    assert [note.partition(" To mend")[0] for note in notes] == [
        "_shared is ignored. Its name starts with _.",
        "a will forfeit. There is no function move in a.py.",
        "d will forfeit. There is no function move in bot.py, library.py.",
        "e is left out. There is no function move in x.py.",
        "notes is left out. There is no bot in notes.txt.",
    ]


def test_each_bot_runs_in_its_own_folder_with_its_own_modules(write, pool):
    for team, point in ("a", "1/3"), ("b", "1/7"):
        write(f"class/{team}/point.txt", point)
        write(f"class/{team}/library.py", "POINT = open('point.txt').read()")
        write(f"class/{team}/bot.py", "import library\ndef move(game): return [library.POINT]")
    [game, _] = play(contest("class"), pool).games
    assert '["1/3"], ["1/7"]]' in game.line


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_toml_file_is_read_however_it_was_saved(write, encoding, newline):
    write("the class/my bots/one.py", FAIR)
    file = write("the class/all.toml", TOML.replace("\n", newline).encode(encoding))
    home = Path("the class").absolute()
    assert [(e.name, e.bot, Path(e.folder), e.options) for e in read_entrants([file], print)] == [
        ("Équipe 1", "my bots/one.py:move", home, {}),
        ("second", "exec:./run --fast", home / "my bots", {}),
        ("careful", "keypoint", Path(), {"epsilon": "1/50"}),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "needs a line [bots]"),
        ('a = "greedy"', "needs a line [bots]"),
        ('pairs = 2\n[bots]\na = "greedy"', "holds only [bots], not 'pairs'"),
        ("[bots]\na = “greedy”", "straight quotes"),
        ('[bots]\na = "greedy"\na = "random"', "only once"),
        ('[bots]\na = "bots\\mine.py"', "write / for \\"),
        ('[bots]\na = "bots\\new.py"', "write / for \\"),
        ("[bots]\na = 3", "An entry is"),
        ('[bots]\nv1.2 = "greedy"', "A name with a dot needs quotes"),
        ('[bots]\na = { bot = "greedy", folder = "gone" }', "There is no folder 'gone'"),
        ('[bots]\na = "greedy,seed=1"', "no option 'seed'"),
        ('[bots]\n"é" = "greedy"'.encode("cp1252"), "line 2: This is not UTF-8"),
    ],
)
def test_a_faulty_toml_file_is_refused_with_the_cause(write, content, words):
    with pytest.raises(VoronoiError, match=f"^all.toml.*{re.escape(words)}"):
        field(write("all.toml", content))
