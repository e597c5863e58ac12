"""`voronoi ratings`: a server's leaderboards, or one player's ratings."""

from typing import Annotated

import typer

from ..online.addresses import DEFAULT_SERVER
from ..text import counted, plain
from .online import read_only_client
from .options import Json, Server, option


def command(
    player: Annotated[str | None, typer.Argument(help="Show only this player's.")] = None,
    top: Annotated[int, option("--top", min=1, max=200, help="How many in each arena.")] = 20,
    json: Json = False,
    server: Server = DEFAULT_SERVER,
) -> None:
    """Show a server's leaderboards."""
    with read_only_client(server) as client:
        if player:
            ratings = client.profile(player).ratings
        else:
            ratings = [
                row for arena in client.arenas for row in client.leaderboard(arena, limit=top)
            ]
    for row in ratings:
        strength = f"{row.rating:4.0f} ± {2 * row.deviation:3.0f}"
        pairs = counted(row.pairs, "pair", commas=False)
        line = f"{row.arena:6}  {strength}  {row.name}{' (bot)' * row.bot}, {pairs}"
        line += ", provisional" * row.provisional
        print(row.model_dump_json() if json else plain(line))
    if not ratings and not json:
        print("No rated pair has been played yet.")
