import asyncio

import pytest

from tests.support.rated import rating_after
from tests.support.stage import RULES, quick
from tests.support.waiting import until


@pytest.fixture
async def past(either_stage):
    """Three players, and the id of the rated tournament that the first has held for them."""
    clients = [await either_stage.client(name) for name in ("Zelda", "bob", "cy")]
    id = (await clients[0].tournaments.create("Cup", RULES, rated=True)).id
    for client in clients:
        await client.tournaments.join(id)
    playing = [client.tournaments.play(id, quick("random", k)) for k, client in enumerate(clients)]
    await asyncio.gather(clients[0].tournaments.start(id), *playing)
    for client in clients:
        await rating_after(client, 2)
    await until(lambda: either_stage.node.tournaments.logs.archived_at(id))
    return *clients, id
