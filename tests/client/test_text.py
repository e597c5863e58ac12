"""Names in any script, in a terminal and as the names of files."""

import re

import pytest
from rich.cells import cell_len

from voronoi_client.drawing.styles import shortened, tabulated, text_of, wrapped
from voronoi_client.online.addresses import parse_addresses
from voronoi_client.online.links import parse_link
from voronoi_client.online.tokens import TokenFile
from voronoi_client.text import plain


@pytest.mark.parametrize(
    "marked", ["1  |שרה לוי|  5:00", "|علي2|, |שרה| 1–0 |דן|", "José v 李明", "|שרה|  |דן|"]
)
def test_a_right_to_left_phrase_is_set_apart_from_what_is_beside_it(marked):
    shown = plain(marked.replace("|", ""))
    assert shown == plain(shown) == marked.replace("|", "\u200e")


def test_marks_cannot_pile_up():
    assert plain("a" + "\u0301" * 70 + "b") == "a" + "\u0301" * 4 + "b"
    assert plain("a" + "\u0301\u200d" * 35).count("\u0301") == 4


@pytest.mark.parametrize("unicode", [True, False])
def test_columns_line_up_whatever_the_width_of_a_name(unicode):
    rows = [[("", name), ("", "5:00")] for name in ("李明", "Ann Lee", "x\u0301", "שרה")]
    assert set(map(cell_len, text_of(tabulated(rows), unicode=unicode).split("\n"))) == {13}


def test_wide_text_fits_the_width():
    for width in range(9, 14):
        text = text_of(wrapped("a" + "李明" * 12, width))
        assert max(map(cell_len, text.split("\n"))) <= width and text.count("明") == 12
        assert cell_len(shortened("李明" * 12, width)) <= width


def test_each_name_has_a_token_file_of_its_own_on_any_file_system():
    def file(name):
        return TokenFile(parse_addresses("example.org:1"), name).paths[0].name

    names = ["李" * 23 + "明", "李" * 24, "a/b", "a\\b", "a:b", "a*b", "ab", "a b", "José", "Jose"]
    files = {file(name) for name in names}
    assert len(files) == len(names) and all(re.fullmatch(r"[a-z0-9_.+]{,99}", f) for f in files)
    assert file("JOSE\u0301 ") == file("José")
    assert file("Ada_1.x") == "example.org_1_ada_1.x.token"


def test_a_name_is_not_taken_for_a_link():
    for text, name in {"AC/DC": "AC/DC", "a<b>": "a<b>", "http://a:1/players/a%2Fb": "a/b"}.items():
        assert parse_link(text, "a:1", "players") == ("a:1", name)
