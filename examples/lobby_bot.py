"""A bot that waits in the lobby: `python examples/lobby_bot.py NAME`.

It accepts every challenge whose rules it can play, and plays those games at the same time.
"""

import asyncio
import sys
from fractions import Fraction
from itertools import pairwise

from voronoi_client import Game, Record, connect, describe_result
from voronoi_protocol.messages import Offer


def split_widest_gap(game: Game) -> list[Fraction]:
    """Return a move that puts each point in the middle of the widest gap left."""
    batch: list[Fraction] = []
    for _ in range(game.batch_sizes[0]):
        points = sorted({Fraction(0), Fraction(1), *game.white, *game.black, *batch})
        left, right = max(pairwise(points), key=lambda gap: gap[1] - gap[0])
        batch.append((left + right) / 2)
    return batch


def is_playable(offer: Offer) -> bool:
    return offer.rules.grid is None and not offer.rules.touching


def print_result(record: Record) -> None:
    print(f"{record.white} against {record.black}: {describe_result(record)}", flush=True)


async def main(name: str) -> None:
    async with connect(name=name, max_games=20) as client:
        print(f"{client.player.name} is waiting at {client.url}", flush=True)
        await client.host(split_widest_gap, accept=is_playable, on_game=print_result)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1] if len(sys.argv) > 1 else "splitter"))
