import asyncio
import json
import os
import re
from pathlib import Path

import pytest

from tests.support.games import play_to, start
from tests.support.operator import every_row, operate
from tests.support.rated import accept, beat, rating_after
from tests.support.recount import assert_standings_match_the_games
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Record, Refused
from voronoi_server import operations
from voronoi_server.cleanup import erasure
from voronoi_server.handlers import account
from voronoi_server.storage import deletions

pytestmark = pytest.mark.slow


async def is_erased(stage, name):
    return name.lower() not in str(await every_row(stage)).lower()


async def test_a_deleted_player_leaves_no_name_and_opponents_keep_all_else(either_stage, past):
    stage, (zelda, bob, cy, id) = either_stage, past
    await operate(stage, "unban", "zelda")  # which leaves a notice
    await play_to(await start(zelda, cy), 3)
    await zelda.invite(RULES)
    _, unfinished = await asyncio.gather(zelda.challenge("bob", RULES, rated=True), accept(bob))
    paths = f"/api/tournaments/{id}", f"/api/tournaments/{id}/games", "/api/players/cy"
    before, rows = [await stage.get(path) for path in paths], await every_row(stage)

    plan = await operate(stage, "delete-player", "ZELDA", "--dry-run")
    assert re.findall(r": (\d+)", plan) == ["2", "6", "1"] and await every_row(stage) == rows
    assert (await operate(stage, "delete-player", "zelda")).endswith("Zelda is deleted.")

    assert await is_erased(stage, "zelda")
    after = [await stage.get(path) for path in paths]
    alias = after[0]["summary"]["organiser"]
    assert after == json.loads(json.dumps(before).replace("Zelda", alias))
    assert (await unfinished.result()).reason == "resign"
    assert (await rating_after(bob, 3)).change > 0
    for game in (await cy.history()).games:
        assert Record.from_dict(await stage.get(f"/api/games/{game.id}")).reason
    assert {row.name for row in await bob.leaderboard("line")} == {"bob", "cy"}
    with pytest.raises(Refused, match="has deleted their account"):
        await bob.profile(alias)
    with pytest.raises(Refused, match="has been deleted"):
        await zelda.lobby()
    newcomer = await stage.client("zelda", token="a-token-that-is-new-here")
    assert (await newcomer.history()).games == (await newcomer.profile()).ratings == []


@pytest.mark.parametrize("format", ["round-robin", "swiss", "knockout"])
async def test_a_tournament_goes_on_without_an_entrant_who_deletes_their_account(stage, format):
    zelda, *others = [await stage.client(name) for name in ("Zelda", "a", "b", "c", "d", "e")]
    id = (await zelda.tournaments.create("Cup", RULES, format=format)).id
    unstarted = (await zelda.tournaments.create("Later", RULES)).id
    for client in (zelda, *others):
        await client.tournaments.join(id)
    await zelda.tournaments.start(id)
    await zelda.delete_account()
    assert not list(Path(os.environ["VORONOI_CONFIG_DIR"]).glob("tokens/*zelda*"))

    async def is_hidden():
        return "Zelda" not in str(await stage.get(f"/api/tournaments/{id}"))

    await until(is_hidden)
    with pytest.raises(Refused, match="is taken"):  # until the tournament has let go of it
        await stage.client("zelda")
    await asyncio.gather(*(client.tournaments.play(id, quick("random")) for client in others))
    await until(lambda: is_erased(stage, "zelda"))
    table = await assert_standings_match_the_games(others[0], id)
    assert table.summary.status == "finished" and sum(row.withdrawn for row in table.standings) == 1
    assert (await others[0].tournaments.get(unstarted)).summary.status == "cancelled"


async def test_two_opponents_and_names_that_are_also_words_can_be_deleted_at_once(stage):
    line, name, fan = [await stage.client(name) for name in ("line", "name", "fan")]
    await beat(line, name)
    games = (await line.history()).games
    await asyncio.gather(line.delete_account(), name.delete_account())

    async def are_gone():
        return (await every_row(stage))["deletions"] == []

    await until(are_gone)
    for game in games:
        record = (await fan.watch(game.id)).record()
        assert record.rules == RULES and record.white != record.black
        assert record.white.startswith("_deleted-") and record.black.startswith("_deleted-")


async def test_deleting_takes_the_right_name_and_spares_house_bots(stage):
    ada, bob = await stage.wire("ada"), await stage.wire("bob")
    assert await ada.refusal("delete_account", name="bob") == "invalid"
    house = await stage.wire("random", token=stage.node.accounts.house_token)
    assert await house.refusal("delete_account", name="random") == "invalid"
    assert "house bot" in await operate(stage, "delete-player", "random", status=1)
    assert "Nobody is called" in await operate(stage, "delete-player", "cy", status=1)
    assert (await every_row(stage))["deletions"] == [] and await bob.do("ping")


async def test_an_export_has_all_that_is_stored_of_the_player(either_stage, past, monkeypatch):
    monkeypatch.setattr(account, "_GAMES_PER_PAGE", 3)
    zelda, _, _, id = past
    code = (await zelda.invite(RULES)).terms.id
    data = json.loads(json.dumps(await zelda.export_account()))
    history = (await zelda.history()).games
    assert data["games"] == [await either_stage.get(f"/api/games/{game.id}") for game in history]
    assert (data["player"]["name"], data["tournaments"], len(history)) == ("Zelda", [id], 4)
    assert [offer["id"] for offer in data["invitations"]] == [code]
    [rating] = data["ratings"]
    assert {change["opponent"] for change in data["rating_changes"]} == {"bob", "cy"}
    assert 1500 + sum(c["change"] for c in data["rating_changes"]) == pytest.approx(
        rating["rating"]
    )


async def test_a_command_that_falls_behind_spares_the_names_next_owner(either_stage, monkeypatch):
    monkeypatch.setattr(erasure, "_GRACE_MS", 0)
    stage, node = either_stage, either_stage.node
    bob, _ = await stage.client("bob"), await stage.wire("zelda")
    await node.erasure.begin(await node.accounts.get("zelda"))
    [deletion] = await deletions.under_way(node.db)
    await until(lambda: is_erased(stage, "zelda"))
    heir = await stage.client("zelda", token="a-token-that-is-new-here")
    await beat(heir, bob)
    await rating_after(heir, 1)
    await asyncio.gather(
        start(heir, bob), heir.invite(RULES), heir.tournaments.create("Cup", RULES)
    )
    rows = await every_row(stage)
    await node.erasure.resume(deletion)
    await node.db.write(deletions.finish(deletion))
    assert await every_row(stage) == rows


async def test_the_opponent_hears_of_the_pair_that_a_deletion_resigns(stage, monkeypatch):
    monkeypatch.setattr(erasure, "_GRACE_MS", 0)
    zelda, bob = await stage.client("zelda"), await stage.client("bob")
    await asyncio.gather(zelda.challenge("bob", RULES, rated=True), accept(bob))
    hearing = asyncio.ensure_future(anext(bob.notifications()))
    await operations.delete_player(stage.node.db, "zelda", show_plan=print)
    await until(lambda: hearing.done())
    assert hearing.result().result.change > 0
