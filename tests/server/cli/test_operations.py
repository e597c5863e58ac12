import asyncio
import json
import logging
import ssl
import sys

import pytest

from tests.support.operator import operate
from tests.support.processes import VORONOI_SERVER, ServerProcess, free_port, run
from tests.support.rated import beat, rated_pair, rating_after
from tests.support.services import make_certificate
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import ConnectionLost, Refused
from voronoi_client.extras import missing_extra_message
from voronoi_server.log_format import LineFormatter

pytestmark = pytest.mark.slow


async def test_a_ban_disconnects_and_keeps_out_until_it_is_lifted(stage):
    ada = await stage.client("ada")
    assert await operate(stage, "ban", "ADA") == "ada is banned."
    with pytest.raises(Refused, match="banned"):
        await anext(ada.challenges())
    await operate(stage, "unban", "ada")
    assert (await stage.client("ada")).player.name == "ada"


async def test_a_banned_player_is_off_the_leaderboard_until_the_ban_is_lifted(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    await beat(ada, bob)
    await rating_after(ada, 1)
    for command, names in ("ban", ["bob"]), ("unban", ["ada", "bob"]):
        await operate(stage, command, "ada")
        assert [row.name for row in await bob.leaderboard("line")] == names


async def test_a_pair_whose_second_game_is_aborted_is_not_rated(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    _, first = await rated_pair(ada, bob)
    await first.resign()
    second = await first.next_game()
    await operate(stage, "abort-game", f"{stage.url}/games/{second.id}")
    assert (await second.result()).reason == "abort"
    await stage.node.rater.rate_queued()
    assert (await ada.profile()).ratings == (await bob.profile()).ratings == []


async def test_a_reset_token_replaces_the_old_one(stage):
    ada = await stage.client("ada")
    token = await operate(stage, "reset-token", "ada")
    with pytest.raises(Refused, match="do not have its token"):
        await anext(ada.challenges())
    assert (await stage.client("ada", token=token)).player.name == "ada"


async def test_the_players_of_a_game_that_is_aborted_hear_of_it(stage):
    white, black, game = await stage.game()
    await white.do("move", game=game, ply=0, points=["1/2"])
    await black.do("move", game=game, ply=1, points=["1/4"])
    await operate(stage, "abort-game", game)
    await black.expect("ended", number=3, reason="abort", winner=None)
    assert (await stage.metrics())["live_games"] == 0


async def test_a_backup_taken_during_play_is_a_working_database(stage, tmp_path):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    [record], _ = await asyncio.gather(*(c.play(quick("random"), RULES) for c in (ada, bob)))
    busy = asyncio.gather(*(c.play(quick("random"), RULES, games=10**6) for c in (ada, bob)))
    copy = tmp_path / "saved copy.db"
    await operate(stage, "backup", copy)
    busy.cancel()
    await asyncio.gather(busy, return_exceptions=True)
    again = run(*VORONOI_SERVER, "--database", stage.database, "backup", copy)
    assert again.returncode == 1 and "exists already" in again.stderr
    with ServerProcess(copy) as restored:
        assert restored.get(f"/api/games/{record.id}") == record.to_dict()
        assert (await stage.client("ada", restored.url, token=ada.token)).player.name == "ada"


async def test_metrics_match_reality_after_churn(stage):
    async def visit(number):
        ada, bob = await stage.client(), await stage.client()
        terms = {"clock": f"{100 + number}+0"}
        matches = await asyncio.gather(ada.seek(RULES, **terms), bob.seek(RULES, **terms))
        await ada.offer(RULES, to=bob.player.name)
        await bob.offer(RULES, clock=f"{200 + number}+0")
        ada.drop_connection()
        if number % 2:
            await matches[0].resign()
        elif number:
            await asyncio.gather(*(match.play(quick("random")) for match in matches))
        for client in (ada, bob) if number else ():
            await client.close()

    await asyncio.gather(*map(visit, range(20)))
    expected = {"players": 2, "connections": 3, "live_games": 1, "seeks": 1, "challenges": 1}
    expected |= {"moves_total": 54, 'games_total{reason="score"}': 9}
    expected |= {'games_total{reason="resign"}': 10, "database_up": 1}

    async def as_expected():
        return expected.items() <= (await stage.metrics()).items()

    await until(as_expected)


async def test_tls_is_served_directly_and_the_house_bots_manage_it(empty_stage, tmp_path):
    cert, key = make_certificate(tmp_path)
    stage = await empty_stage.start(tls_cert=cert, tls_key=key, house_bots=True)
    url = f"https://localhost:{stage.server.port}"
    with pytest.raises(ConnectionLost, match="certificate"):
        await stage.client(server=url)
    ada = await stage.client(server=url, ssl=ssl.create_default_context(cafile=cert))
    [record] = await ada.play(quick("random"), RULES, opponent="greedy")
    assert record.reason == "score"


async def test_logs_can_be_json_lines(empty_stage):
    with ServerProcess(empty_stage.database, env={"VORONOI_LOG_FORMAT": "json"}) as server:
        await (await empty_stage.client("ada", server.url)).close()
        assert server.stop() == 0
        lines = [json.loads(line) for line in server.log().splitlines()]
    assert [line["event"] for line in lines] == ["serving", "name claimed", "stopped"]
    assert (lines[1]["player"], lines[1]["address"]) == ("ada", "127.0.0.1")


@pytest.mark.parametrize("as_json", [False, True])
def test_a_users_text_cannot_forge_a_log_line(as_json):
    record = logging.makeLogRecord(
        {"msg": "a\nb", "levelname": "INFO", "path": "x\n\x1b[2J\u2028y"}
    )
    assert LineFormatter(as_json).format(record).isprintable()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--port", "eighty"], "The setting port is wrong"),
        (["--limit", "gaems=3"], "No limit is called 'gaems'"),
        (["--limit", "games=0"], "The setting games is wrong"),
        (["--redis", "redis://127.0.0.1:1"], "set --database too"),
        (["--database", "mysql://x"], "a file name or a postgresql://"),
        (["--database", "postgresql://me:hunter2@127.0.0.1:CLOSED/x"], "Cannot use PostgreSQL"),
        (["--database", "postgresql://me:hunter2/x"], "malformed"),
        (["--tls-cert", "missing.pem"], "Cannot load the TLS certificate"),
        (["ban", "ada"], "There is no database"),
        (["--database", "before.db", "ban", "ada"], "before.db. Name it"),
        (["--database", "before.db", "ban", "ada", "--database", "after.db"], "after.db. Name it"),
        (["--colour"], "No such option"),
    ],
)
def test_a_mistake_is_one_line(tmp_path, arguments, words):
    arguments = [text.replace("CLOSED", str(free_port())) for text in arguments]
    done = run(*VORONOI_SERVER, *arguments, cwd=tmp_path)
    assert done.returncode != 0 and done.stderr.count("\n") == 1
    assert words in done.stderr and "hunter2" not in done.stderr


def test_a_misspelt_limit_in_the_environment_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("VORONOI_LIMIT_GAEMS", "3")
    done = run(*VORONOI_SERVER, "--port", 0, cwd=tmp_path)
    assert done.returncode != 0 and "No limit is called 'gaems'" in done.stderr


async def test_a_port_or_database_in_use_is_named(stage, tmp_path):
    async def second(*arguments):
        return (await asyncio.to_thread(run, *VORONOI_SERVER, *arguments, cwd=tmp_path)).stderr

    assert "already in use" in await second("--port", stage.server.port, "--database", "other.db")
    assert "Another server is using" in await second("--port", 0, "--database", stage.database)


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        ("pydantic_settings", [], "server"),
        ("precis_i18n", [], "server"),
        ("asyncpg", ["--database", "postgresql://x"], "cluster"),
    ],
)
def test_a_missing_extra_prints_its_install_line(module, arguments, extra):
    script = f"import sys, voronoi_server.__main__ as m; sys.modules['{module}'] = None; m.main()"
    done = run(sys.executable, "-c", script, *arguments)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and line.endswith(missing_extra_message("", extra))
