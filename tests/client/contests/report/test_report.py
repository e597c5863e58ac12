import csv
import io
import json
import os
import re
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest

from tests.client.contests.contestants import contest, play
from tests.support.programs import program
from voronoi_client.contests.offline import Entrant
from voronoi_client.contests.report import report_page, spreadsheets
from voronoi_protocol import Rules
from voronoi_protocol.contests import FORMATS

NAMES = ["=1+1", '</script><img src=x>"', "a;@b", "-Zoë, 王"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.texts = [], set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links |= {value for name, value in attributes if name in ("src", "href")}

    def handle_data(self, data):
        self.texts.append(data.strip())


@pytest.fixture
def awkward(write, pool):
    """Plays a contest between oddly named bots, one of which raises markup."""

    def awkward(format):
        bots = ["greedy", "keypoint", "random", write("b.py", "raise OSError('<img src=x>')")]
        settings = contest(*(f"{name}=random" for name in "abcd"), format=format)
        entrants = [
            Entrant(name, bot.replace(".py", ".py:move"), os.getcwd())
            for name, bot in zip(NAMES, bots, strict=True)
        ]
        schedule = replace(settings.schedule, entrants=NAMES)
        return play(replace(settings, schedule=schedule, entrants=entrants), pool)

    return awkward


@pytest.mark.parametrize("format", FORMATS)
def test_the_page_is_self_contained_and_keeps_names_as_text(awkward, format):
    summary = awkward(format)
    page = Page(report_page(summary, summary.rows()))
    assert set(NAMES) <= set(page.texts)
    assert "The bot raised OSError: <img src=x>" in page.texts
    assert "img" not in page.tags
    assert page.tags.count("script") == 2
    assert page.links == {"#games"}


def test_no_cell_is_a_formula_and_the_sheets_agree(awkward):
    summary = awkward("round-robin")
    sheets = spreadsheets(summary, summary.rows())
    for text in sheets.values():
        for delimiter in ",;":
            cells = [c for line in csv.reader(io.StringIO(text), delimiter=delimiter) for c in line]
            assert not [c for c in cells if re.match(r"[=+@]|-(?![0-9.e-]+$)", c)]
    table = list(csv.DictReader(io.StringIO(sheets["standings.csv"].removeprefix("\ufeff"))))
    _, *cross = csv.reader(io.StringIO(sheets["crosstable.csv"]))
    assert (table[-1]["name"], table[-1]["forfeits"]) == ("'-Zoë, 王", "6")
    points = [float(row["points"]) for row in table]
    assert points == [sum(float(cell or 0) for cell in line[1:]) for line in cross]
    assert sum(points) == len(sheets["games.csv"].splitlines()) - 1 == 12


def test_a_right_to_left_name_is_set_apart_in_the_page_and_its_replays(pool):
    summary = play(contest("שרה=random", "ada=random"), pool)
    page = report_page(summary, summary.rows())
    assert page.count("שרה") == page.count("\u200eשרה\u200e") > 0
    assert f'"white": {json.dumps(chr(0x200E) + "שרה" + chr(0x200E))}' in page


def test_a_clean_sweep_has_a_report(write, pool):
    summary = play(contest("greedy", write("b.py", "1 / 0"), pairs=3), pool)
    assert "greedy is +∞ Elo against b" in report_page(summary, summary.rows())


@pytest.mark.parametrize("rules", [Rules("circle", 4), Rules("line", 4, "free", touching=True)])
def test_a_browser_draws_the_replay_with_the_referees_score(write, pool, rules):
    summary = play(contest("greedy", "random", rules=rules), pool)
    page = Path(write("report.html", report_page(summary, summary.rows()))).absolute()
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += [f"--user-data-dir={page.parent}/profile", *["--no-sandbox"] * (os.geteuid() == 0)]
    shown = subprocess.run(
        [program("chromium"), *flags, "--dump-dom", page.as_uri()],
        capture_output=True,
        encoding="utf-8",
    ).stdout
    assert shown.count("<circle ") == 8
    share = float(re.search(r'id="white-share">([0-9.]+)%', shown)[1])
    assert share == pytest.approx(float(100 * summary.games[0].result.score[0]), abs=0.006)
