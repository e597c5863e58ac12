import asyncio
import csv

import pytest

from tests.client.cli.test_public_server import command
from tests.server.contests.test_tournaments import enter, play_all
from tests.support.operator import every_row, operate
from voronoi_client.cli.event_report import write_report
from voronoi_client.cli.online import read_only_client
from voronoi_client.contests import crosstable, standings
from voronoi_client.errors import Mistake
from voronoi_protocol import parse_records
from voronoi_server.cleanup.pruning import prune
from voronoi_server.contests import scoreboard

pytestmark = pytest.mark.slow


def sheet(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


async def reported(stage, organiser, id, folder):
    """The outcome, once its files and a recount of its pairs are seen to equal the server's."""

    def write():
        with read_only_client(stage.url) as client:
            return write_report(client, id, folder)[0]

    outcome, table = await asyncio.to_thread(write), await organiser.tournaments.get(id)
    theirs = [(r.rank, r.player.name, r.points, r.territory, r.losses) for r in table.standings]
    losses = "pair_losses" if outcome.terms.by_territory else "losses"
    assert theirs == [
        (int(r["rank"]), r["name"], float(r["points"]), float(r["territory"]), int(r[losses]))
        for r in sheet(folder / "standings.csv")
    ]
    recount = standings(outcome.terms.names, outcome.results)
    assert {
        r.name: (r.tally.points, float(r.tally.territory), r.tally.outcomes[2]) for r in recount
    } == {row[1]: row[2:] for row in theirs}
    assert {cell: tally.points for cell, tally in crosstable(outcome.results).items()} == {
        (name, other): points
        for name, row in table.crosstable.items()
        for other, points in row.items()
    }
    return outcome


@pytest.mark.parametrize("listed", [1000, 2])
@pytest.mark.parametrize(
    ("format", "scoring"),
    [("round-robin", None), ("swiss", None), ("knockout", None), ("round-robin", "territory")],
)
async def test_the_report_has_the_servers_table_with_byes_and_walkovers(
    stage, tmp_path, monkeypatch, format, scoring, listed
):
    monkeypatch.setattr(scoreboard, "PAIRS_SHOWN", listed)
    organiser, id, clients = await enter(stage, 5, format=format, scoring=scoring)
    await organiser.tournaments.start(id)
    for client in clients[:2]:
        await client.tournaments.withdraw(id)
    from_now = [asyncio.create_task(resign_all(client)) for client in clients[:2]]
    await play_all(id, clients[2:])
    for task in from_now:
        task.cancel()
    outcome = await reported(stage, organiser, id, tmp_path / "out")
    assert outcome.terms.scoring == (scoring or "games")
    assert any(result.absent for result in outcome.results) or format != "round-robin"
    assert any(not result.second for result in outcome.results) or format != "swiss"
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "Withdrawn: bot" in page and "unfinished" not in page
    records = parse_records((tmp_path / "out/games.jsonl").read_bytes())
    assert {r.id for r in records} == {game.id for game in await organiser.tournaments.games(id)}


async def resign_all(client):
    async for match in client.games():
        await match.resign()


async def test_a_running_arena_is_reported_with_aborted_and_pruned_games(stage, tmp_path):
    organiser, id, clients = await enter(stage, 2, format="arena", duration_ms=600_000)
    await organiser.tournaments.start(id)
    games = clients[0].games()
    first = await anext(games)
    assert not (await reported(stage, organiser, id, tmp_path / "out")).results
    await operate(stage, "abort-game", first.id)
    for _ in range(2):
        await (await anext(games)).resign()
    await anext(games)
    outcome = await reported(stage, organiser, id, tmp_path / "out")
    assert [[f.code for f in g.faults] for g in outcome.games] == [["abort"] * 2, *[["resign"]] * 2]
    assert "unfinished" in (tmp_path / "out/report.html").read_text("utf-8")

    await prune(stage.node.db, stage.node.time.now() + 1000, dry_run=False)
    players = (await every_row(stage))["players"]
    done = await command(stage, "event", "report", id, "--out", tmp_path / "later")
    assert "pruned the moves of 3 games" in done.stdout
    assert len(sheet(tmp_path / "later/games.csv")) == 3
    assert (await every_row(stage))["players"] == players
    for folder, words in ("out", "has since pruned"), (".", "holds other files"):
        with pytest.raises(Mistake, match=words):
            await reported(stage, organiser, id, tmp_path / folder)
