import asyncio
from random import Random

from tests.support.load import Load, moves_flow
from tests.support.processes import ServerProcess


async def test_no_acknowledged_move_is_lost_when_the_server_is_killed_again_and_again(tmp_path):
    rng = Random(1)
    with ServerProcess(tmp_path / "voronoi.db", "--no-rate-limits") as server:
        async with Load([server.url], concurrency=20, think=0) as load:
            for _ in range(5):
                await moves_flow(server, count=rng.randrange(50, 400))
                await asyncio.to_thread(server.restart)
        assert load.report.reconnects >= 5 * 20
        assert "Traceback" not in server.log()
