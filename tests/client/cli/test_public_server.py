"""The commands on a server that strangers use and an operator tidies."""

import asyncio
import sqlite3
from contextlib import closing

import pytest

from tests.client.terminal.emulator import piped
from tests.support.games import play_to, start
from tests.support.operator import every_row, operate
from tests.support.rated import accept, beat, rating_after, resign_both
from tests.support.stage import RULES, quick
from voronoi_protocol import parse_records

pytestmark = pytest.mark.slow


async def command(stage, *arguments, status=0, **options):
    done = await piped(*arguments, "--server", stage.url, **options)
    assert done.returncode == status, done.stderr
    return done


async def test_reading_makes_no_account_and_a_provisional_rating_is_marked(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    await beat(ada, bob)
    await rating_after(ada, 1)
    id = (await ada.tournaments.create("Cup", RULES)).id
    before = (await every_row(stage))["players"]
    shown = {
        ("lobby", "--name", "newcomer"): ": 2 online",
        ("ratings",): "ada (bot), 1 pair, provisional",
        ("watch", "ada"): "resigned",
        ("event", "list"): "Cup",
        ("event", "show", id): "0 entered",
        ("event", "records", id): "",
    }
    for arguments, text in shown.items():
        assert text in (await command(stage, *arguments)).stdout
    assert (await every_row(stage))["players"] == before


async def test_a_bot_is_told_what_each_pair_did_to_its_rating(stage):
    bob = await stage.client("bob")
    hosting = asyncio.create_task(bob.host(quick("random")))
    bot = "bot", "greedy", "--name", "ada", "--challenge", "bob", "--rated", "--arena", "line"
    done = await command(stage, *bot, "-n", 3)
    [rating] = (await bob.profile("ada")).ratings
    news = f"was rated: {round(rating.change):+}. Your line rating is {rating.rating:.0f}, provis"
    assert news in done.stdout and done.stderr == ""
    done = await command(stage, *bot, "-n", 2, "--games", 4, "--json")
    assert len(list(parse_records(done.stdout))) == 4
    assert done.stderr.count("will not be rated. It takes two points a side") == 1
    assert done.stderr.count("against bob was not rated. It takes two points a side") == 2
    hosting.cancel()


async def test_a_person_is_told_before_and_after_a_pair_that_is_not_rated(stage):
    bob = await stage.client("bob")
    play = "play", "--name", "ada", "--challenge", "bob", "--rated", "-n", 2
    playing = asyncio.create_task(command(stage, *play, input="resign\n" * 2))
    await resign_both(await accept(bob))
    out = (await playing).stdout
    assert out.index("This pair will not be rated. It takes") < out.index("game 1 of 2")
    assert out.index("The pair against bob was not rated. It takes") > out.index("game 2 of 2")


async def test_an_organiser_is_warned_of_unrated_terms_and_removes_a_stranger(stage):
    teacher, stranger = ("--name", "teacher"), await stage.client("stranger")
    create = "event", "create", "Cup", "--rated", "-n", 2, *teacher
    assert "not be rated" not in (await command(stage, *create, "--random-plies", 0)).stderr
    made = await command(stage, *create)
    assert "Its pairs will not be rated. It takes two points a side" in made.stderr
    await stranger.tournaments.join(id := made.stdout.strip())
    assert "0 entered" in (await command(stage, "event", "remove", id, "stranger", *teacher)).stdout
    assert (await stranger.tournaments.get(id)).standings == []


async def test_the_list_of_tournaments_is_paged(empty_stage):
    stage = await empty_stage.start(rate_limits=False)
    ada = await stage.client("ada")
    for number in range(32):
        await ada.tournaments.cancel((await ada.tournaments.create(f"Cup {number}", RULES)).id)
    first = await command(stage, "event", "list")
    assert first.stderr == "There are more: add --after 1, or --all.\n"
    second = await command(stage, "event", "list", "--after", 1)
    whole = await command(stage, "event", "list", "--all")
    assert whole.stdout == first.stdout + second.stdout and whole.stdout.count("Cup") == 32
    assert whole.stderr == second.stderr == ""


async def test_pruned_games_are_said_to_be_so_and_the_rest_are_exported(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    id = (await ada.tournaments.create("Cup", RULES, pairs=2)).id
    for client in (ada, bob):
        await client.tournaments.join(id)
    await ada.tournaments.start(id)
    await resign_both(old := await anext(ada.games()))
    kept = await anext(ada.games())
    await operate(stage, "prune", "--older-than", 0)
    await resign_both(kept)
    done = await command(stage, "event", "records", id)
    assert [record.id for record in parse_records(done.stdout)] == [kept.id, f"{kept.id}-2"]
    assert done.stderr == "Left out 2 games whose moves the server's operator has pruned.\n"
    assert "have been pruned" in (await command(stage, "watch", old.id, status=1)).stderr


async def test_a_game_with_a_gap_is_replayed_up_to_it(stage):
    await play_to(matches := await start(await stage.client("ada"), await stage.client("bob")), 12)
    await matches[0].result()
    with closing(sqlite3.connect(stage.database, timeout=30)) as db, db:
        db.execute("DELETE FROM events WHERE number = 3")
    replay = (await command(stage, "watch", matches[0].id)).stdout
    assert "Move 1 of 2." in replay and "The game was aborted." in replay
