import json
import re
import shutil
from contextlib import closing
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from tests.client.contests.contestants import FAIR, contest, games_of, play, untimed
from tests.released.pinned import FIXTURES
from voronoi_client.contests.offline import ContestFolder, Entrant
from voronoi_client.contests.offline.admission import first_release_field
from voronoi_protocol import Rules
from voronoi_protocol.contests import InvalidContest

FIELD = ("a=greedy", "b=random", "c=keypoint", "d=antipode")


class Here:
    """A pool with no processes, which notes who played."""

    def __init__(self):
        self.met = []

    def run(self, jobs):
        for job in jobs:
            self.met.append({job.first.name, job.second.name})
            yield job()


def league(*bots, format="round-robin", pairs=2):
    return contest(*bots, format=format, pairs=pairs, same=True)


def files():
    return {file: file.read_bytes() for file in Path("out").rglob("*") if file.is_file()}


@pytest.mark.parametrize("format", ["round-robin", "gauntlet"])
@pytest.mark.parametrize(
    ("bots", "new"),
    [
        ((*FIELD, "e=random"), "e"),
        ((FIELD[0], "e=random", "f=greedy", *FIELD[1:]), "ef"),
        ((*FIELD[:3], "d=random"), "d"),
        ((FIELD[0], *FIELD[2:]), ""),
        ((FIELD[0], "b=greedy", FIELD[3], "e=random"), "be"),
    ],
)
def test_admitting_plays_only_the_new_games_and_equals_a_fresh_run(write, format, bots, new):
    play(league(*FIELD, format=format), Here(), "out")
    before, pool, settings = (
        Path("out/games.jsonl").read_bytes(),
        Here(),
        league(*bots, format=format),
    )
    with pytest.raises(InvalidContest, match="Add --admit"):
        play(settings, pool, "out")
    admitted, fresh = play(settings, pool, "out", admit=True), Here()
    assert games_of(admitted) == games_of(play(settings, fresh))
    assert pool.met == [names for names in fresh.met if names & set(new)]
    assert Path("out/replaced/1/games.jsonl").read_bytes() == before
    assert play(settings, pool, "out").games == admitted.games


def test_an_admission_killed_at_any_write_is_finished_by_the_same_command(write, monkeypatch):
    play(league(*FIELD, pairs=1), Here(), "first")
    settings, rename = league(*FIELD[:3], "d=random", "e=greedy", pairs=1), Path.replace
    whole = games_of(play(settings, Here()))
    for last in count():
        shutil.rmtree("out", ignore_errors=True)
        shutil.copytree("first", "out")
        steps = count()

        def dying(path, target, steps=steps, last=last):
            if next(steps) == last:
                raise KeyboardInterrupt
            return rename(path, target)

        monkeypatch.setattr(Path, "replace", dying)
        try:
            play(settings, Here(), "out", admit=True)
            break
        except KeyboardInterrupt:
            pool = Here()
        assert games_of(play(settings, pool, "out", admit=True)) == whole
        assert len(pool.met) == 7
        assert [path.name for path in Path("out/replaced").iterdir()] == ["1"]
        for name in "games.jsonl", "contest.json":
            assert Path("out/replaced/1", name).read_bytes() == Path("first", name).read_bytes()
    assert last >= 5


def test_a_hand_in_renamed_by_a_late_namesake_keeps_its_games(write):
    def named(*names):
        settings = league(*(f"{name}=random" for name in names))
        entrants = [replace(e, identity=str(k)) for k, e in enumerate(settings.entrants)]
        return replace(settings, entrants=entrants)

    play(named("Lee", "Ada"), Here(), "out")
    pool, settings = Here(), named("Lee 1", "Ada", "Lee")
    assert games_of(play(settings, pool, "out", admit=True)) == games_of(play(settings, Here()))
    assert [("Lee" in names) for names in pool.met] == [True] * 4


@pytest.mark.parametrize(
    ("terms", "bots", "words"),
    [
        ({"format": "swiss"}, FIELD[:3], "In a Swiss results decide who meets"),
        ({"format": "knockout"}, FIELD[:3], "only for a round robin or a gauntlet"),
        ({"format": "round-robin"}, FIELD[:3], "can take only mended bots"),
        ({"format": "round-robin", "same": True}, ("a=greedy", "z=random"), "the whole field"),
    ],
)
def test_what_cannot_be_admitted_is_refused_and_changes_nothing(write, terms, bots, words):
    play(contest(*FIELD, **terms), Here(), "out")
    before = files()
    with pytest.raises(InvalidContest, match=words):
        play(contest(*bots, **terms), Here(), "out", admit=True)
    assert files() == before


@pytest.mark.slow
def test_a_released_folder_admits_a_mended_bot_under_its_own_scheme(write, voronoi):
    shutil.copytree(FIXTURES / "contest", ".", dirs_exist_ok=True)
    write("class/steps.py", FAIR)
    command = "tournament class random --arena line -n 4 --out results --resume --admit"
    out, _ = voronoi(*command.split())
    assert "(mended: steps)" in out

    def others(folder):
        games = map(json.loads, Path(folder, "games.jsonl").read_text().splitlines())
        return {g["id"]: g["moves"] for g in games if "steps" not in g["players"].values()}

    assert others("results") == others("uninterrupted")


def test_a_released_folder_keeps_its_field_where_more_hand_ins_are_found(write):
    shutil.copytree(FIXTURES / "contest", ".", dirs_exist_ok=True)
    write("class/late.py", FAIR)
    with closing(ContestFolder(Path("results"), resume=True)) as folder:
        settings = folder.under_its_scheme(league("class", "random"))
        assert settings.schedule.entrants == ("darts", "middle", "steps", "random")
        assert "earlier release: late." in folder.remarks[0]


@pytest.mark.slow
def test_a_released_folder_resumes_on_files_that_are_now_read_as_a_course_sites(
    write, voronoi, pool
):
    names = ["ada_123_456_bot", "ada_123_457_bot-1", "bo_124_458_bot"]  # from Canvas
    for name in names:
        write(f"class/{name}.py", f"def move(game):\n    return ['1/{name.split('_')[2]}']")
    entrants = [Entrant(name, f"{name}.py:move", "class") for name in names]
    begun = contest(*(f"{n}=random" for n in names), format="round-robin", rules=Rules("line", 1))
    unbroken = games_of(play(replace(begun, entrants=entrants), pool, "out"))
    state, games = Path("out/contest.json"), Path("out/games.jsonl")
    state.write_text(re.sub(r',\s*"identity": null', "", state.read_text()))
    games.write_text("".join(games.read_text().splitlines(keepends=True)[:2]))
    command = "tournament class --arena line -n 1 --pairs 1 --move-time 60 --start-time 60"
    out, _ = voronoi(*command.split(), "--out=out", "--resume")
    assert "Left out" not in out
    assert untimed(games.read_text().splitlines()) == unbroken


def test_a_released_hand_in_keeps_the_name_that_it_was_stored_under(write):
    bot = Entrant("Ada Example", f"{write('bot.py', FAIR)}:move", found=True, contents="all")
    entry = {"name": "Ada_4711", "bot": bot.bot, "options": {}, "digest": bot.source_digest()}
    assert first_release_field([entry], [bot]) == [replace(bot, name="Ada_4711")]
