import json
from contextlib import closing
from pathlib import Path

import pytest

from tests.client.contests.contestants import FAIR, contest, games_of, play, untimed
from voronoi_client.contests.offline import ContestFolder
from voronoi_client.contests.offline.pool import Pool
from voronoi_protocol import Rules
from voronoi_protocol.contests import FORMATS, InvalidContest, Sprt, pair_counts

FIELD = ("greedy", "keypoint", "random", "antipode", "random")
GAMES = Path("out/games.jsonl")
REMEMBERS = """
import random
calls = []
def move(game):
    calls.append(hash("text"))
    return [random.Random(sum(calls) + random.getrandbits(30)).random()]
"""


@pytest.fixture(scope="module")
def lone_worker():
    with closing(Pool(1)) as pool:
        yield pool


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.slow
def test_the_seed_decides_the_games_whatever_the_concurrency(write, pool, lone_worker, format):
    bots = (*FIELD[:4], write("b.py", REMEMBERS))
    games = games_of(play(contest(*bots, format=format, pairs=2), pool))
    assert games == games_of(play(contest(*bots, format=format, pairs=2), lone_worker))
    assert games != games_of(play(contest(*bots, format=format, pairs=2, seed=2), pool))
    assert {game["reason"] for game in games} == {"score"}


def test_both_games_of_a_pair_share_an_opening_with_colours_swapped(pool):
    games = games_of(play(contest("greedy", "random", pairs=5, random_plies=3), pool))
    for a, b in zip(games[::2], games[1::2], strict=True):
        assert a["moves"][:3] == b["moves"][:3]
        assert (a["players"]["white"], b["players"]["black"]) == ("greedy", "greedy")
    assert len({str(game["moves"][:3]) for game in games}) == 5


def test_an_sprt_stops_at_the_first_pair_that_decides_it(write):
    settings = contest("greedy", "random", pairs=500, sprt=Sprt(0, 100))
    with closing(Pool(2)) as pool:
        summary = play(settings, pool, "out")
        assert games_of(play(settings, pool, "out")) == games_of(summary)
    assert summary.verdict == "H1"
    assert summary.counts == pair_counts(summary.results, "greedy")
    assert settings.sprt.verdict(pair_counts(summary.results[:-1], "greedy")) is None


@pytest.mark.parametrize("format", FORMATS)
def test_a_contest_cut_off_at_any_byte_resumes_to_the_same_games(write, pool, format):
    settings = contest(*FIELD, format=format)
    whole = play(settings, pool, "out")
    data = GAMES.read_bytes()
    line = data.index(b"\n")
    for size in 0, line, line + 1, line + 9, len(data) // 2, len(data) - 9, len(data) - 1:
        GAMES.write_bytes(data[:size])
        assert play(settings, pool, "out").results == whole.results
        assert untimed(GAMES.read_text().splitlines()) == games_of(whole)
    assert data[:line] in Path("out/incomplete.txt").read_bytes()


def test_stored_games_are_not_played_again_even_if_an_editor_saved_them(write, pool):
    before = play(contest("greedy", "random", pairs=2), pool, "out").games
    for file in GAMES, Path("out/contest.json"):
        file.write_bytes(file.read_text().replace("\n", "\r\n\r\n").encode("utf-16"))
    after = play(contest("greedy", "random", pairs=3), pool, "out").games
    assert after[:4] == before  # with their times
    assert GAMES.read_text().splitlines() == [game.line for game in after]


@pytest.mark.parametrize(
    ("bots", "changes", "words"),
    [
        (["b.py", "random"], {"seed": 2}, "it has seed 1, not 2"),
        (["b.py", "random"], {"pairs": 1}, "it has pairs 2, not 1"),
        (["b.py", "random"], {"rules": Rules("line", 3)}, "it has rules"),
        (["b.py", "greedy"], {}, "late: greedy; gone: random"),
        (["b.py", "random", "greedy"], {}, "late: greedy"),
    ],
)
def test_another_contest_cannot_resume_in_the_folder(write, pool, bots, changes, words):
    play(contest(write("b.py", FAIR), "random", pairs=2), pool, "out")
    before = {file: file.read_bytes() for file in Path("out").iterdir()}
    with pytest.raises(InvalidContest, match=words):
        play(contest(*bots, **{"pairs": 2} | changes), pool, "out")
    assert {file: file.read_bytes() for file in Path("out").iterdir()} == before


def test_a_bot_edited_in_mid_contest_is_noticed(write, pool):
    play(contest(write("b.py", FAIR), "random"), pool, "out")
    with pytest.raises(InvalidContest, match="mended: b"):
        play(contest(write("b.py", FAIR + "# better"), "random"), pool, "out")


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("games.jsonl", '"moves"', "moves", "line 1: This is not one record"),
        ("games.jsonl", '"reason": "score"', '"reason": "resign"', "line 1: All points are down"),
        ("games.jsonl", '"seconds"', '"s"', "line 1: A contest's record has"),
        ("games.jsonl", "greedy", "other", "not between greedy and random"),
        ("games.jsonl", '"1.1.1', '"9.9.9', "9.9.9 is not part of this contest"),
        ("contest.json", '"format": 1', '"format": 2', "has format 2"),
        ("contest.json", '"settings"', '"s"', "does not hold"),
        ("contest.json", "{", "", "is not JSON"),
    ],
)
def test_damaged_state_is_refused_with_the_cause(write, pool, file, old, new, words):
    play(contest("greedy", "random"), pool, "out")
    write(f"out/{file}", Path("out", file).read_text().replace(old, new))
    with pytest.raises(InvalidContest, match=words):
        play(contest("greedy", "random"), pool, "out")


def test_a_folder_in_use_or_with_other_files_is_left_alone(write, pool):
    with closing(ContestFolder(Path("out"), resume=False)) as folder:
        folder.open(contest("greedy", "random"))
        with pytest.raises(InvalidContest, match="Another run is using"):
            play(contest("greedy", "random"), pool, "out")
    assert json.loads(Path("out/contest.json").read_text())["format"] == 1
    with pytest.raises(InvalidContest, match="add --resume"):
        ContestFolder(Path("out"), resume=False)
    with pytest.raises(InvalidContest, match="holds other files"):
        ContestFolder(Path(write("mine/report.html", "")).parent, resume=True)
