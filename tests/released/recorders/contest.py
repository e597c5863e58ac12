"""Run a contest from a Moodle download with the release on `sys.path`, and keep its folders.

python -m tests.released.recorders.contest COMMIT
"""

import io
import json
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from tests.released.pinned import release_of

OPTIONS = "--arena square -n 3 --pairs 1 --seed 2025 --move-time 30 --start-time 60"
DARTS = """import random


def move(game):
    while not game.is_legal(batch := [(random.random(), random.random())]):
        pass
    return batch
"""
SPOTS = "SPOTS = [(x / 8, y / 8) for x in (3, 6) for y in (2, 4, 6)]\n"
FIRST_FREE = "def move(game):\n    return next([spot] for spot in SPOTS if game.is_legal([spot]))\n"
CELLS = "%matplotlib inline\nimport numpy", SPOTS.replace("3, 6", "5, 2"), FIRST_FREE, "move(None)"
NOTEBOOK = {
    "nbformat": 4,
    "nbformat_minor": 4,
    "metadata": {},
    "cells": [{"cell_type": "code", "metadata": {}, "outputs": [], "source": s} for s in CELLS],
}
C_BOT = r"""#include <stdio.h>
#include <string.h>

int main(void) {
    static char line[65536];
    while (fgets(line, sizeof line, stdin)) {
        int placed = 0;
        for (char *at = line; (at = strstr(at, "\"exact\"")); at++) placed++;
        if (strstr(line, "\"start\"")) puts("{\"ready\": true}");
        else printf("{\"move\": [\"%d/10,%d/10\"]}\n", 2 + placed, 1 + placed * 7 % 9);
        fflush(stdout);
    }
}
"""
HAND_INS = {
    "José Ñúñez_101": {"Bot (1).py": DARTS, "report.md": "Random points.\n"},
    "李明_102": {"homework.ipynb": json.dumps(NOTEBOOK)},
    "Ирина Петрова_103": {
        "project/bot.py": f"from spots import SPOTS\n\n\n{FIRST_FREE}",
        "project/spots.py": SPOTS,
    },
    "Sam Lee_104": {"main.c": C_BOT},
    "Kim Park_105": {"essay.md": "No program.\n"},
}
# Irina mends a file that is not her main one, and a namesake of Sam's hands in late.
LATER_HAND_INS = HAND_INS | {
    "Ирина Петрова_103": HAND_INS["Ирина Петрова_103"]
    | {"project/spots.py": SPOTS.replace("3, 6", "4, 7")},
    "Sam Lee_106": {"bot.py": DARTS.replace("(random.random(),", "(0.5,")},
}


def download(hand_ins):
    """Return a zip of the hand-ins, as Moodle packs them."""
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for student, files in hand_ins.items():
            for name, text in files.items():
                archive.writestr(f"{student}_assignsubmission_file_/{name}", text)
    return data.getvalue()


def record(release, folder):
    def tournament(source, out, *more):
        command = "-m", "voronoi_client", "tournament", source, *OPTIONS.split(), "--out", out
        return subprocess.Popen([sys.executable, *command, *more], cwd=folder)

    (folder / "download.zip").write_bytes(download(HAND_INS))
    (folder / "later.zip").write_bytes(download(LATER_HAND_INS))
    assert tournament("download.zip", "uninterrupted").wait() == 0
    assert tournament("download.zip", "admitted").wait() == 0
    assert tournament("later.zip", "admitted", "--resume", "--admit").wait() == 0

    running = tournament("download.zip", "results", "--concurrency", "1")
    games = folder / "results/games.jsonl"
    while not games.exists() or games.read_bytes().count(b"\n") < 6:
        time.sleep(0.005)
    running.send_signal(signal.SIGINT)
    running.wait()

    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        is_spare = path.suffix == ".html" and name.parts[0] != "results"
        if path.is_file() and not path.name.startswith(".") and not is_spare:
            release.write("contest" / name, path.read_bytes())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(release_of(sys.argv[1]), Path(scratch))
