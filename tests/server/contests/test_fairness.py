import asyncio

import pytest

from tests.support.rated import accept, beat, rating_after, resign_both
from tests.support.stage import RULES, quick
from voronoi_client import Clock, Rules
from voronoi_server.contests import fairness
from voronoi_server.contests.fairness import DAY_MS, HOUSE_GAINS_PER_DAY, PAIRS_PER_WEEK
from voronoi_server.storage.ratings import Meeting


async def told_of(client, play):
    """What the client hears when the pair that `play` plays is counted."""
    hearing = asyncio.ensure_future(anext(client.notifications()))
    await asyncio.sleep(0)
    await play
    return await hearing


async def house_bot(stage):
    return await stage.client("random", token=stage.node.accounts.house_token)


@pytest.mark.parametrize(
    ("rules", "clock", "words"),
    [
        (Rules("line", 1), "60+1", "two points"),
        (Rules("circle", 2), "60+1", "two points"),
        (Rules("circle", 6, batches=5), "60+1", "two points"),
        (Rules("circle", 4, grid=8), "60+1", "no room"),
        (Rules("square", 2), "60+1", "two points"),
        (Rules("square", 4, grid=2), "60+1", "no room"),
        (Rules("square", 3), "5+0", None),
        (Rules("square", 8, batches=8), "60+1", None),
        (Rules("line", 5), "0.1+0", "too short"),
        (Rules("line", 5), "0.1+60", "too short"),
        (Rules("line", 5), "4.9+0", "too short"),
        (Rules("line", 100), "9+0", "10 s a side"),
        (Rules("line", 100), "10+0", None),
        (Rules("line", 3), "2+1", None),
        (Rules("circle", 4, grid=12), "5+0", None),
        (Rules("circle", 6, batches=6, free_opening=True), "60+1", None),
    ],
)
def test_terms_must_be_able_to_show_skill(rules, clock, words):
    why = fairness.why_offer_unrated(rules, Clock.parse(clock))
    assert why is None if words is None else words in why


async def test_a_pair_on_such_terms_is_played_and_both_are_told_that_it_moved_nothing(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    offer = await ada.offer(Rules("line", 1), to="bob", rated=True)
    assert "two points" in offer.unrated and (await ada.offer(RULES, rated=True)).unrated is None
    match = await accept(bob)
    heard = await told_of(ada, resign_both(match))
    assert heard.result.unrated == offer.unrated and heard.rating == await rating_after(ada, 1)
    changes = (await stage.get(f"/api/pairs/{match.id}"))["changes"]
    assert [(c["name"], c["change"], c["unrated"]) for c in changes] == [
        (name, 0, offer.unrated) for name in ("ada", "bob")
    ]
    assert (heard.rating.rating, heard.rating.deviation) == (1500, 350)
    await beat(ada, bob)
    assert 100 < (await rating_after(ada, 2)).change < 200  # as for any newcomer


@pytest.mark.slow
async def test_an_organiser_gains_nothing_by_leaving_no_time_for_a_first_move(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    id = (await ada.tournaments.create("Trap", RULES, rated=True, start_ms=400)).id
    await bob.tournaments.join(id)
    await ada.tournaments.join(id)
    warning = (await ada.tournaments.get(id)).unrated
    playing = asyncio.gather(ada.tournaments.play(id, quick("random")), ada.tournaments.start(id))
    await playing
    assert (await rating_after(ada, 1)).change == 0 and "first move" in warning


async def test_a_second_name_pays_a_few_times_and_leaves_the_rating_provisional(either_stage):
    names = "farmer", "second", "ada", "bob", "cy", "dee"
    farmer, second, ada, *others = [await either_stage.client(name) for name in names]
    heard = [await told_of(farmer, beat(farmer, second)) for _ in range(PAIRS_PER_WEEK + 2)]
    assert [event.result.change > 0 for event in heard] == [True] * PAIRS_PER_WEEK + [False] * 2
    assert "between the same two" in heard[-1].result.unrated
    assert (await told_of(farmer, beat(second, farmer))).result.change == 0
    assert (await told_of(farmer, beat(farmer, second, Rules("circle", 3)))).result.change > 0
    steps = [await told_of(ada, beat(other, ada)) for other in others]
    assert [event.rating.provisional for event in steps] == [True, True, False]
    board = await ada.leaderboard("line")
    assert [(row.name, row.provisional) for row in board[:2]] == [("ada", False), ("farmer", True)]
    assert (
        board[0].rating < 1500 < board[1].rating
        and await ada.leaderboard("line", limit=1) == board[:1]
    )


async def test_opponents_in_pairs_that_were_not_rated_do_not_establish_a_rating(stage):
    ada = await stage.client("ada")
    for name in ("bob", "cy", "dee"):
        await beat(ada, await stage.client(name), Rules("line", 1))
    assert (await rating_after(ada, 3)).provisional


def test_repeats_count_again_after_a_week():
    met = [Meeting(1000 + k, True, 5.0, "") for k in range(PAIRS_PER_WEEK)]
    assert fairness.why_repeat_unrated(met, 999 + 7 * DAY_MS)
    assert fairness.why_repeat_unrated(met, 1000 + 7 * DAY_MS) is None


async def test_a_house_bot_that_never_moves_loses_no_rating(empty_stage):
    stage = await empty_stage.start(start_seconds=0.25)
    house, ada = await house_bot(stage), await stage.client("ada")
    challenge = ada.challenge("random", RULES, rated=True, color="white")
    mine, theirs = await asyncio.gather(challenge, accept(house))
    await theirs.resign()
    heard = await told_of(ada, (await mine.next_game()).play(quick("random")))
    assert "house bot lost on time" in heard.result.unrated and heard.rating.rating == 1500


@pytest.mark.slow
async def test_a_house_bots_flag_voids_the_pair_and_a_players_flag_does_not(stage):
    house, ada = await house_bot(stage), await stage.client("ada")

    async def pair_with_flag_of(slow):
        challenge = ada.challenge("random", Rules("line", 4), rated=True, clock="1+1")
        matches = dict(
            zip((ada, house), await asyncio.gather(challenge, accept(house)), strict=True)
        )
        playing = asyncio.create_task(matches[house if slow is ada else ada].play(quick("random")))
        await matches[slow].turn()
        await matches[slow].move("1/997")
        assert (await playing).reason == "timeout"
        await (await matches[slow].next_game()).resign()

    assert "on time" in (await told_of(ada, pair_with_flag_of(house))).result.unrated
    assert (await told_of(ada, pair_with_flag_of(ada))).result.change < -100


async def test_a_line_repeated_against_a_house_bot_stops_paying(stage):
    house, ada, changes = await house_bot(stage), await stage.client("ada"), []
    for seed in (1, 1, 1, 2):
        stage.node.matchmaker._rng.seed(seed)  # which draws the opening
        changes.append((await told_of(ada, beat(ada, house))).result.change)
    assert changes[0] > 100 and changes[1:3] == [0, 0] and changes[3] > 0


def test_fresh_lines_pay_only_so_often_in_a_day():
    gains = [Meeting(1000 + k, True, 5.0, f"line{k}") for k in range(HOUSE_GAINS_PER_DAY)]
    assert not fairness.why_house_gain_void(
        ["new"], [*gains[1:], gains[0]._replace(change=-5)], 2000
    )
    assert fairness.why_house_gain_void(["new"], gains, 2000)
    assert not fairness.why_house_gain_void(["new"], gains, 2000 + DAY_MS)
    assert fairness.why_house_gain_void(["new", "line3"], gains, 2000 + DAY_MS)
