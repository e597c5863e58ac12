import tempfile
import zipfile
from pathlib import Path

import pytest

from tests.client.contests.offline.handins.packing import bot, hand_ins, tarred, zipped
from voronoi_client.contests.offline.handins.programs import unpacking

A = bot("1/2")


def nested(depth):
    return zipped({"in.zip": nested(depth - 1)} if depth > 1 else {"bot.py": A})


def with_password():
    data = bytearray(zipped({"bot.py": A}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


def understated():
    data = bytearray(zipped({"bot.py": A + "#" * (2 << 20)}))
    size = data.index(b"PK\x01\x02") + 24
    data[size : size + 4] = (10).to_bytes(4, "little")
    return bytes(data)


BAD = {
    "up.zip": (zipped({"../../../../out.py": A}), "leads out of its folder"),
    "back.zip": (zipped({"a\\..\\..\\out.py": A}), "leads out of its folder"),
    "large.zip": (zipped({"bot.py": A, "a": bytes(600_000), "b": bytes(600_000)}), "over 1 MB"),
    "inflating.tgz": (tarred({"bot.py": A, "a": bytes(2 << 20)}), "over 1 MB"),
    "understated.zip": (understated(), "damaged"),
    "many.zip": (zipped({f"{n}": "" for n in range(21)}), "over 20 files"),
    "deep.zip": (zipped({"a/" * 20 + "bot.py": A}), "folders over 20 deep"),
    "nested.zip": (nested(4), "archives over 3 deep"),
    "cut.zip": (zipped({"bot.py": A})[:40], "damaged"),
    "locked.zip": (with_password(), "password"),
    "bzip.zip": (zipped({"bot.py": A}, zipfile.ZIP_BZIP2), "other than Deflate"),
    "packed.rar": (b"Rar!", "not read"),
}


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def files_outside(scratch):
    files = (path for path in scratch.parent.rglob("*") if path.is_file())
    return {path for path in files if not path.parent.is_relative_to(next(scratch.iterdir()))}


def test_each_bad_archive_is_named_with_its_reason_and_stops_no_other(write, scratch, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 1 << 20)
    monkeypatch.setattr(unpacking, "MAX_FILES", 20)
    write("all.zip", zipped({name: data for name, (data, _) in BAD.items()} | {"z.zip": nested(3)}))
    found = hand_ins("all.zip")
    assert found.pop("z").status == "entered"
    assert {e.source: BAD[e.source][1] in e.problem for e in found.values()} == dict.fromkeys(
        BAD, True
    )
    assert files_outside(scratch) == {Path("all.zip").absolute()}


def test_links_drives_and_clashing_names_stay_inside_and_lose_nothing(write, scratch, tmp_path):
    files = {"bot.py": A, "door/x": "1", f"{tmp_path}/y": "2", "C:\\z": "3", "C:w": "4"}
    files |= {"Data": "5", "data": "6", "DATA/in": "7", "nul.txt": "8"}
    write("class/ada.tar.gz", tarred(files, {"door": str(tmp_path)})), write("class/bo.py", A)
    ada = hand_ins("class")["ada"]
    made = list(Path(ada.entrant.folder).rglob("*"))
    assert {path.read_text() for path in made if path.is_file()} == set(files.values())
    assert len({str(path).lower() for path in made}) == len(made)
    assert not any(p.is_symlink() or ":" in p.name or p.name == "nul.txt" for p in made)
    assert ada.notes == ("ada/door is a link, and was not followed.",)
    assert {path.name for path in files_outside(scratch)} == {"ada.tar.gz", "bo.py"}
