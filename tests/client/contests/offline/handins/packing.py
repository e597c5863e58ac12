"""Downloads for tests."""

import io
import json
import tarfile
import zipfile

from voronoi_client.contests.offline.entrant_lists import read_field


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
