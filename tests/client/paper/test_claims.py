import json
from itertools import islice
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest

from voronoi_client.cli import paper as cli
from voronoi_client.errors import Mistake
from voronoi_client.paper import CLAIMS, Claim, check, pictures
from voronoi_client.paper.matches import matches, wins
from voronoi_protocol import BLACK, Record, Rules

DOCS = Path(__file__).parents[3] / "docs"
FALSE = Claim(
    "Folklore", "Greed wins", matches(BLACK, lambda _: Rules("line", 4), wins, bot="greedy")
)


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.statement)
@pytest.mark.slow
def test_each_claim_holds_in_its_first_games(claim):
    assert [held for _, held in islice(claim.trials(Random(1)), 40)] == [True] * 40


def test_a_claim_that_no_game_tested_does_not_hold():
    assert not check(Claim("Nowhere", "Nothing", lambda rng: iter(()))).holds


def test_the_command_prints_each_claim_with_its_games_and_outcome(monkeypatch, capsys):
    monkeypatch.setattr(cli, "CLAIMS", CLAIMS[1:3])
    cli.command()
    rows = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert rows == [
        "Paper Claim Games Outcome",
        "Section 2 With n = 1 the circle is a tie 50 holds",
        "Section 2 With n = 1 White wins the line 50 holds",
    ]


@pytest.mark.parametrize("as_json", [False, True])
def test_a_false_claim_fails_the_command_with_its_counterexample(monkeypatch, capsys, as_json):
    monkeypatch.setattr(cli, "CLAIMS", [CLAIMS[1], FALSE])
    with pytest.raises(Mistake, match="1 of 2 claims did not hold: Folklore"):
        cli.command(as_json=as_json)
    last = capsys.readouterr().out.splitlines()[-1]
    data = json.loads(last[last.index("{") :])
    record = Record.from_dict(data["counterexample"] if as_json else data)
    assert (record.reason, record.winner == BLACK) == ("score", False)


def test_the_pictures_in_the_docs_are_the_ones_that_the_command_draws(tmp_path):
    cli.command(folder=tmp_path / "new")
    drawn, kept = (
        {path.name: path.read_text("utf-8") for path in folder.glob("*.svg")}
        for folder in (tmp_path / "new", DOCS / "pictures")
    )
    assert drawn == kept, "Run: voronoi paper --pictures docs/pictures"
    page = (DOCS / "reference/strategies.md").read_text("utf-8")
    assert [name for name in drawn if f"(../pictures/{name})" not in page] == []


def test_a_picture_has_a_disc_for_each_point():
    for svg in pictures().values():
        assert len(ElementTree.fromstring(svg).findall("{*}circle")) == 8


def test_a_folder_that_cannot_be_made_is_a_mistake(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(Mistake, match="Cannot write pictures"):
        cli.command(folder=tmp_path / "file")
