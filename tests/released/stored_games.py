"""Playing on in a released database, with the same moves for the release and for today's code."""

import asyncio
from fractions import Fraction
from urllib.parse import quote

from tests.released.serving import get_when


def bot(game):
    """Return the smallest batch, at positions that depend only on the board."""
    first = sum(map(len, game.moves))
    while True:
        numbers = range(first, first + game.batch_sizes[0])
        batch = [Fraction((37 * number**2 + 411 * number + 5) % 1009, 1009) for number in numbers]
        if game.rules.arena != "square":
            return batch
        if game.is_legal(batch := [(round(x, 2), round(x * 31 % 1, 2)) for x in batch]):
            return batch
        first += 1


def profile_path(name, release):
    """Return the path of a player's profile, with the ratings of all the release's arenas."""
    return f"/api/players/{quote(name, safe='')}{release.query}"


async def finish_game(sign_in, game, players):
    """Sign both players in, find the game waiting for them, and play it out."""
    matches = []
    for name in players.values():
        matches += [match for match in (await sign_in(name)).matches if match.id == game]
    assert len(matches) == 2
    async with asyncio.timeout(20):
        await asyncio.gather(*(match.play(bot) for match in matches))


async def finish_tournament(server, clients, path):
    """Play the entrants' remaining games, and return the final table."""
    async with asyncio.TaskGroup() as tasks:
        hosts = [tasks.create_task(client.host(bot)) for client in clients]
        table = await get_when(server, path, lambda table: table["summary"]["status"] != "running")
        for host in hosts:
            host.cancel()
    return table
