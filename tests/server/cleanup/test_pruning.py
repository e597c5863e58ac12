import asyncio
import json

import pytest

from tests.support.games import play_to, start
from tests.support.operator import every_row, operate
from tests.support.rated import accept, rating_after, resign_both
from tests.support.relay import Relay
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused
from voronoi_server.cleanup.pruning import prune


@pytest.mark.slow
async def test_pruning_takes_old_moves_and_nothing_that_counts(either_stage, past):
    stage, (zelda, bob, cy, id) = either_stage, past
    live = await start(zelda, cy)
    await play_to(live, 3)
    half, _ = await asyncio.gather(zelda.challenge("bob", RULES, rated=True), accept(bob))
    await half.resign()
    used = await bob.invite(RULES)
    await (await cy.accept(used.terms)).resign()
    paths = f"tournaments/{id}", f"tournaments/{id}/games", "leaderboards/line", "players/cy/games"
    before, rows = [await stage.get(f"/api/{path}") for path in paths], await every_row(stage)

    assert "Pruned. Games: 0." in await operate(stage, "prune", "--older-than", 1)
    plan = await operate(stage, "prune", "--older-than", 0, "--dry-run")
    assert "to lose their moves: 7." in plan and await every_row(stage) == rows
    assert "Pruned. Games: 7." in await operate(stage, "prune", "--older-than", 0)

    stage.node.tournaments.logs.clear_cache()
    assert [await stage.get(f"/api/{path}") for path in paths] == before
    kept = {row[0] for row in (await every_row(stage))["events"]}
    assert kept == {live[0].id, half.id, f"{half.id}-2"}
    pruned = before[1]["games"][0]["id"]
    for path in (f"/api/games/{pruned}", f"/api/games/{pruned}/review"):
        status, _, body = await stage.http(path)
        assert (status, json.loads(body)["code"]) == (410, "game_pruned")
    with pytest.raises(Refused, match="have been pruned"):
        await (await stage.client()).watch(pruned)
    with pytest.raises(Refused, match="Somebody else has taken"):
        await zelda.accept(used.terms)
    await (await half.next_game()).resign()
    assert (await rating_after(bob, 3)).change > 0
    await asyncio.gather(*(match.play(quick("random")) for match in live))
    assert len((await cy.export_account())["games"]) == 6


async def test_a_pair_that_waits_to_be_rated_keeps_its_moves(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    async with stage.node.rater._lock:
        match, _ = await asyncio.gather(ada.challenge("bob", RULES, rated=True), accept(bob))
        await resign_both(match)
        assert (await prune(stage.node.db, 2**44, dry_run=False)).games == 0
    assert (await rating_after(bob, 1)).change > 0
    assert (await prune(stage.node.db, 2**44, dry_run=False)).games == 2


async def test_a_running_tournament_counts_its_pruned_games_after_a_restart(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    id = (await ada.tournaments.create("Cup", RULES, pairs=2)).id
    await asyncio.gather(ada.tournaments.join(id), bob.tournaments.join(id))
    await ada.tournaments.start(id)
    games = ada.games()
    await resign_both(await anext(games))
    await anext(games), await anext(games)  # the second game, and the next pair's first
    before = await stage.get(f"/api/tournaments/{id}")
    assert (await prune(stage.node.db, 2**44, dry_run=False)).games == 2
    await stage.aclose()
    await stage.start()
    assert await stage.get(f"/api/tournaments/{id}") == before and before["crosstable"]


async def test_a_bot_plays_on_though_its_game_was_pruned_while_it_was_cut_off(stage):
    async with Relay(int(stage.url.rpartition(":")[2])) as relay:
        ada, bob = await stage.client("ada", relay.url), await stage.client("bob")
        hosting = asyncio.create_task(ada.host(quick("random"), games=1))
        match = await bob.challenge("ada", RULES, color="black")
        await match.turn()
        relay.cut_if = lambda data, to_server: "before"
        await match.resign()
        assert (await prune(stage.node.db, 2**44, dry_run=False)).games == 1
        relay.cut_if = lambda data, to_server: None
        await until(lambda: not ada.matches)
        assert not hosting.done()
        await (await bob.challenge("ada", RULES)).play(quick("random"))
        await hosting


async def test_expired_invitations_go_with_their_claims(empty_stage):
    stage = await empty_stage.start(invitation_seconds=60)
    await (await (await stage.client()).invite(RULES)).cancel()
    now = await stage.node.db.now()
    assert (await prune(stage.node.db, now, dry_run=False)).invitations == 0
    assert len((await every_row(stage))["claims"]) == 1
    assert (await prune(stage.node.db, now + 61_000, dry_run=False)).invitations == 1
    assert (await every_row(stage))["claims"] == []


@pytest.mark.parametrize("days", ["-1", "nan", "inf", "30d"])
@pytest.mark.slow
async def test_an_age_that_is_no_number_of_days_is_refused(stage, days):
    status = 2 if days == "30d" else 1
    assert "--older-than" in await operate(stage, "prune", f"--older-than={days}", status=status)
