import json
from pathlib import Path

import pytest

from voronoi_client.cli import main
from voronoi_protocol import Game, Record, Rules

DOCS = Path(__file__).parents[3] / "docs/reference"
LOST = Record.of(Game(Rules("line", 2), ["1/2", "1/4", "7/8", "1"]), "greedy", "random")
GRID = Record.of(Game(Rules("line", 3, grid=12), ["1/2", "0", "1/6", "1", "5/6", "1/3"]))


@pytest.fixture
def analyse(tmp_path, monkeypatch, capsys):
    def run(records, *flags):
        path = tmp_path / "games.jsonl"
        path.write_text("\n".join(r if isinstance(r, str) else r.to_json() for r in records))
        monkeypatch.setattr("sys.argv", ["voronoi", "analyse", str(path), *flags])
        with pytest.raises(SystemExit) as exit:
            main()
        return exit.value.code, *capsys.readouterr()

    return run


def test_the_report_is_the_one_in_the_docs(analyse):
    status, out, err = analyse([LOST])
    assert (status, err) == (0, "")
    assert "The game turned at move 4, by Black. Black missed a win at move 4." in out
    assert f"$ voronoi analyse games.jsonl\n{out.strip()}\n```" in (DOCS / "analysis.md").read_text(
        "utf-8"
    )


def test_json_is_a_line_for_each_game(analyse):
    _, out, _ = analyse([LOST, GRID], "--json")
    first, second = map(json.loads, out.splitlines())
    assert [move["losing"] for move in first["review"]["moves"]] == [False, True]
    assert (second["game"], second["ply"], len(second["position"]["intervals"])) == (2, 6, 6)


def test_an_earlier_position_on_a_grid_is_solved_within_the_budget(analyse):
    flags = "--game", "2", "--ply", "0"
    assert "Solved: White has 50% and Black 50%" in analyse([LOST, GRID], *flags)[1]
    assert json.loads(analyse([LOST, GRID], *flags, "--json")[1])["solution"]["winner"] is None
    assert "Not solved. The game is too large" in analyse([LOST, GRID], *flags, "--nodes", "5")[1]


def test_the_square_is_reviewed_and_a_given_opening_is_not_blamed(analyse):
    game = Game(Rules("square", 2), ["0,0", "1,1", "1/2,1/2", "0.9,1"])
    record = Record.of(game, extra={"opening_plies": 2})
    status, out, _ = analyse([record])
    assert (status, out.count(" given "), "not proved to be the most" in out) == (0, 2, True)
    found = json.loads(analyse([record], "--json", "--ply", "3")[1])
    assert [move["grade"] for move in found["review"]["plies"]][:2] == ["given", "given"]
    assert Game(game.rules, game.moves[:3]).is_legal(found["advice"]["best"]["points"])


def test_an_unfinished_game_gets_the_papers_move(analyse):
    out = analyse([LOST], "--ply", "2")[1]
    assert "White is to move, and Black wins with best play (proved)." in out
    assert "The paper plays 3/4 (Theorem 8): take an empty" in analyse([LOST], "--ply", "3")[1]


def test_names_stay_text_and_long_numbers_stay_short(analyse):
    game = Game(Rules("line", 2, touching=True), ["1e-18", "3e-36", "3e-36+"])
    _, out, _ = analyse([Record.of(game, "\x1b[2J\n", "[red]x")])
    assert r"\x1b[2J\n (White) v [red]x (Black)" in out
    assert "~3e-36+" in out


@pytest.mark.parametrize(
    ("records", "flags", "words"),
    [
        ([], (), "no game record"),
        (["{"], (), "line 1: This is not JSON"),
        ([LOST.to_json().replace("7/8", "1/2")], (), "Move 3 (White) is illegal"),
        ([LOST], ("--game", "2"), "no game 2"),
        ([LOST], ("--ply", "-1"), "--ply"),
    ],
)
def test_a_mistake_is_one_line(analyse, records, flags, words):
    status, out, err = analyse(records, *flags)
    assert (bool(status), out, err.count("\n")) == (True, "", 1)
    assert words in err
