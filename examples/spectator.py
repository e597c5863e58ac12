"""Watch a game, without asyncio: `python examples/spectator.py [GAME]`.

Without an id, it picks the newest live game.
"""

import sys

from voronoi_client import BlockingClient, describe_result
from voronoi_protocol.messages import Moved

with BlockingClient(read_only=True) as client:
    ids = sys.argv[1:] or [game.id for game in client.lobby().games]
    if not ids:
        sys.exit("Nobody is playing just now.")
    match = client.watch(ids[-1])
    print(f"{match.white.name} against {match.black.name}: {match.rules}", flush=True)
    for event in match.events():
        if isinstance(event, Moved):
            print(f"{event.color}: {' '.join(event.points)} ({event.charged_ms} ms)", flush=True)
    print(describe_result(match.record()))
