import io
import sys

import pytest

from voronoi_client.cli.output_encoding import prepare_output

LINE = "Zoë 李 \N{MINUS SIGN}60 1½"


@pytest.mark.parametrize(
    ("page", "chosen", "written"),
    [
        ("cp1252", "", LINE.encode()),
        ("cp1252", ":replace", LINE.encode()),
        ("cp1252", "cp1252", "Zoë \\u674e -60 1½".encode("cp1252")),
        ("gbk", "gbk", "Zo\\xeb 李 -60 1.5".encode("gbk")),
    ],
)
def test_redirected_output_is_utf8_unless_a_page_was_asked_for(monkeypatch, page, chosen, written):
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(file := io.BytesIO(), page))
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    prepare_output()
    print(LINE, end="", flush=True)
    assert file.getvalue() == written
