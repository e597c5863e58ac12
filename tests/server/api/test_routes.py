import asyncio

import pytest

from tests.support.stage import RULES, quick


async def test_history_pages_through_every_game_once_newest_first(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    records, _ = await asyncio.gather(
        ada.play(quick("greedy"), RULES, games=7), bob.play(quick("random"), RULES, games=7)
    )
    seen, query = [], "limit=3"
    while True:
        page = await stage.get(f"/api/players/Ada/games?{query}")
        seen += [(game["id"], game["winner"]) for game in page["games"]]
        if page["next"] is None:
            break
        query = f"limit=3&before={page['next']}"
    assert seen == [(record.id, record.winner) for record in reversed(records)]
    assert (await bob.history(limit=7)).next is None


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/api/games/nope", 404),
        ("GET", "/api/games/%00", 404),
        ("GET", "/api/players/nobody/games", 404),
        ("GET", "/api/leaderboards/line?limit=0", 400),
        ("GET", "/api/leaderboards/cube", 400),
        ("GET", "/api/tournaments/nope", 404),
        ("POST", "/api/lobby", 405),
        ("DELETE", "/ws", 405),
    ],
)
async def test_a_wrong_http_request_gets_a_json_error(stage, method, path, status):
    got, headers, body = await stage.http(path, method)
    assert (got, headers["Content-Type"]) == (status, "application/json")
    assert b'"message":' in body
