"""Downloads for tests."""

import io
import json
import tarfile
import zipfile

from voronoi_client.contests.offline import Entrant, Limits
from voronoi_client.contests.offline.entrant_lists import read_field
from voronoi_client.contests.offline.jobs import PairJob
from voronoi_protocol import Rules


def bot(point):
    return f"def move(game):\n    return ['{point}']\n"


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files, links=None):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        for name, target in (links or {}).items():
            info = tarfile.TarInfo(name)
            info.type, info.linkname = tarfile.SYMTYPE, target
            archive.addfile(info)
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(content := as_bytes(content))
            archive.addfile(info, io.BytesIO(content))
    return data.getvalue()


def notebook(*cells):
    return json.dumps({"cells": [{"cell_type": "code", "source": [cell]} for cell in cells]})


def hand_ins(*arguments, **options):
    return {each.name: each for each in read_field(arguments, print, **options).hand_ins}


def source(hand_in):
    return hand_in.entrant.source().read_text(encoding="utf-8")


def hand_in(write, files):
    for name, content in files.items():
        write(f"class/ada/{name}", content)
    write("class/bo.py", bot("1/7"))
    return hand_ins("class")["ada"]


def first_move(found, pool):
    assert found.status == "entered", found.problem
    job = PairJob(
        "1", found.entrant, Entrant("r", "random"), Rules("line", 1), Limits(60, 60), 0, 1
    )
    [(game, _)] = pool.run([job])
    assert not game.faults
    return json.loads(game.line)["moves"][0]
