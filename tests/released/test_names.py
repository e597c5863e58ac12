"""Each released library, among names that the first released server would have refused."""

import json

import pytest

from tests.released.serving import serve

NAMES = ["José", "李明", 'O\'Brien "A/B"']
PROGRAM = """
import asyncio, json, sys
from voronoi_client import Rules, connect
from voronoi_client.bots import make_bot


async def main(url, names):
    clients = [await connect(url, name) for name in names]
    first = clients[0]
    id = (await first.tournaments.create("Cup", Rules("line", 2))).id
    for client in clients:
        await client.tournaments.join(id)
    await first.tournaments.start(id)
    bot = make_bot("random", 1)
    table, *_ = await asyncio.gather(*(client.tournaments.play(id, bot) for client in clients))
    games = await first.tournaments.games(id)
    print(json.dumps([
        [player.name for player in (await first.lobby()).players],
        [row.player.name for row in table.standings],
        list(table.crosstable),
        list({(await first.watch(game.id)).record().white for game in games}),
    ]))
    for client in clients:
        await client.close()


asyncio.run(main(sys.argv[1], json.loads(sys.argv[2])))
"""


@pytest.mark.slow
async def test_the_released_library_plays_under_such_names_and_reads_them(
    released_library, tmp_path
):
    async with serve(tmp_path / "voronoi.db") as server:
        seen = json.loads(await released_library.run(PROGRAM, server.url, json.dumps(NAMES)))
    assert list(map(sorted, seen)) == [sorted(NAMES)] * 4
