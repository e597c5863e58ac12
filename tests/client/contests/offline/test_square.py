"""Contests and checks on the square, and scoring by territory in any arena."""

import csv
import io
import json
import shlex
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from tests.client.contests.contestants import FAIR, contest, games_of, play
from tests.protocol.contests.outcomes import played
from voronoi_client.bots import InvalidBot, load_bot
from voronoi_client.bots.external.lines import illegal_move_fault
from voronoi_client.cli.contest_tables import print_results
from voronoi_client.contests.offline import Limits, crowding, read_entrants
from voronoi_client.contests.offline.advice import advice
from voronoi_client.contests.offline.played import Fault, PlayedGame
from voronoi_client.contests.offline.sparring import SPARRING
from voronoi_client.contests.offline.summary import Summary
from voronoi_client.contests.offline.trials import Checker
from voronoi_client.contests.report import report_page, spreadsheets
from voronoi_protocol import Game, IllegalMove, Record, Rules, parse_records
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.contests import InvalidContest, due_pairings

COURSE = Rules("square", 3, grid=1000, spacing="0.066")
EXAMPLE = Path(__file__).parents[4] / "examples/land_grab.mjs"
CAREFUL = """import random
def move(game):
    while not game.is_legal(points := [(random.random(), random.random())]):
        pass
    return points
"""


def by_territory(*bots, rules=COURSE, **more):
    settings = contest(*bots, rules=rules, **more)
    return replace(settings, schedule=replace(settings.schedule, scoring="territory"))


def sheet(text):
    return {row["name"]: row for row in csv.DictReader(io.StringIO(text.removeprefix("\ufeff")))}


@pytest.mark.slow
def test_a_class_on_the_square_equals_a_recount_of_its_records(write, voronoi):
    write("class/a.py", CAREFUL), write("class/b.py", CAREFUL), write("class/flat.py", FAIR)
    rules = ["--arena=square", "--grid=1000", "--spacing=0.066", "-n3"]
    out, err = voronoi("tournament", "class", *rules, "--out=out", "--seed=1", "--move-time=60")
    records = list(parse_records(Path("out/games.jsonl").read_bytes()))
    areas, points = dict.fromkeys(["a", "b", "flat"], 0), dict.fromkeys(["a", "b", "flat"], 0)
    for one, two in zip(records[::2], records[1::2], strict=True):
        whites = [r.score[0] if r.score else r.winner == "white" for r in (one, two)]
        area = whites[0] + 1 - whites[1]
        for name, own in (one.white, area), (one.black, 2 - area):
            areas[name] += own
            points[name] += 1 + (own > 1) - (own < 1)
    table = sheet(Path("out/standings.csv").read_text("utf-8"))
    assert {name: float(row["points"]) for name, row in table.items()} == points
    assert {name: float(row["territory"]) for name, row in table.items()} == pytest.approx(areas)
    assert (table["flat"]["pair_losses"], table["flat"]["territory_rank"]) == ("4", "3")
    assert "scored by territory" in err
    assert "Pairs W-T-L" in out


def test_the_tables_say_who_has_most_area_when_that_is_not_the_winner():
    summary = Summary(by_territory("a=random", "b=random", "c=random", format="round-robin"))
    areas = {"ab": "0.51", "ac": "0.51", "bc": "0.9"}
    for each in due_pairings(summary.settings.schedule, []):
        share = areas.get(each.first + each.second) or 1 - Fraction(areas[each.second + each.first])
        summary.add(played(each, share, share))
    rows, text = summary.rows(), io.StringIO()
    print_results(summary, rows, text)
    for shown in text.getvalue(), report_page(summary, rows):
        assert "a leads with 4 points." in shown
        assert "By area summed over all games, b would be first." in shown
    table = sheet(spreadsheets(summary, rows)["standings.csv"])
    assert [(row["rank"], row["territory_rank"]) for row in table.values()] == [
        ("1", "2"),
        ("2", "1"),
        ("3", "3"),
    ]


def test_an_admission_on_the_square_equals_a_fresh_run(write, pool):
    bots, terms = ["a=random", "greedy", "antipode"], {"format": "round-robin", "same": True}
    play(by_territory(*bots[:2], **terms), pool, "out")
    admitted = play(by_territory(*bots, **terms), pool, "out", admit=True)
    fresh = play(by_territory(*bots, **terms), pool)
    assert games_of(admitted) == games_of(fresh)
    assert admitted.results == fresh.results


def test_a_folder_resumes_only_under_its_own_scoring(write, pool):
    games = contest("greedy", "random")
    territory = by_territory("greedy", "random", rules=games.rules)
    for folder, began, other in ("games", games, territory), ("territory", territory, games):
        assert play(began, pool, folder).results == play(began, pool, folder).results
        with pytest.raises(InvalidContest, match=f"it began with --scoring {folder}"):
            play(other, pool, folder)
    assert "scoring" not in Path("games/contest.json").read_text()


def test_a_bot_that_cannot_play_the_square_is_refused_when_chosen():
    with pytest.raises(InvalidBot, match=r"keypoint.*square"):
        contest("keypoint", "greedy", rules=COURSE)


def test_long_scores_stay_out_of_the_report_and_the_sheets(pool):
    summary = play(by_territory("a=random", "b=random", rules=Rules("square", 16)), pool)
    digits = json.loads(summary.games[0].line)["score"]["white"]
    assert len(digits) > 300
    rows = summary.rows()
    for text in report_page(summary, rows), *spreadsheets(summary, rows).values():
        assert digits[:30] not in text


def test_every_arena_has_sparring_partners():
    assert SPARRING.keys() == ARENAS.keys()


@pytest.mark.parametrize("rules", SPARRING["square"].kinds, ids=str)
def test_the_squares_partners_play_legally(rules):
    for white, black in (
        (crowding.crowd_on_square, crowding.play_lattice),
        (crowding.play_lattice,) * 2,
    ):
        game = Game(rules)
        while game.turn:
            game.play((white if game.turn == "white" else black)(game))
        assert len(game.black) == rules.n


@pytest.mark.parametrize(
    ("batch", "words"),
    [
        ([(0.5464, 0.5474), (0, 0)], "rounded to the grid before it is measured"),
        ([(0.51, 0.5), (0, 0)], "Keep the spacing from every point"),
        ([(0, 0), (0, 0.01)], "one batch must keep the spacing"),
        ([(0.5, 0.5), (0, 0)], "its own mirror image"),
        ([(500, 250), (0, 0)], "Divide steps"),
        ([0.1, (0, 0)], "Return a list of points"),
    ],
)
def test_the_advice_names_what_went_wrong(batch, words):
    game = Game(replace(COURSE, batches=2), [["1/2,1/2", "1,1"]])
    with pytest.raises(IllegalMove) as refusal:
        game.play(batch)
    fault = Fault("b", "illegal", str(illegal_move_fault(refusal.value)), [])
    seconds = {"seconds": {"white": [], "black": []}}
    assert words in advice(fault, PlayedGame.of(Record.of(game, extra=seconds)))


@pytest.mark.slow
def test_the_square_alone_asks_for_every_kind_of_its_rules(write, voronoi):
    out, _ = voronoi("check", write("b.py", FAIR), "--arena=square", "--move-time=60", status=1)
    assert out.count("FAIL  ") == out.count("FAIL  square") == len(SPARRING["square"].kinds)
    assert "A bot for the circle or the line cannot play the square." in out


def test_the_check_catches_a_plain_mirror(write, pool):
    bot = "def move(game):\n    x, y = game.moves[-1][0]\n    return [(1 - x, 1 - y)]"
    entrants = read_entrants([write("b.py", bot)], print)
    [trial] = Checker(pool, Limits(60, 60), 0, 2).try_announced(entrants, COURSE)
    assert any("its own mirror image" in advice(fault, game) for game, fault in trial.faults)


@pytest.mark.needs("node")
def test_the_javascript_example_plays_every_kind_of_rules():
    with closing(load_bot(f"exec:node {shlex.quote(str(EXAMPLE))}", seed=1)) as bot:
        for rules in SPARRING["square"].kinds:
            game = Game(rules)
            while game.turn:
                game.play((bot if game.turn == "black" else crowding.crowd_on_square)(game))
            assert len(game.black) == rules.n
