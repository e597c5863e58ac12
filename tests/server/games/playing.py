"""Games played by hand: through the referee alone, or over the wire."""

from voronoi_protocol import Rules
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Clock, Player
from voronoi_server.games import referee

PLAYERS = Player(name="w"), Player(name="b")
MOVES = ["1/2"], [0.25], ["87.5%"], [" 3/4 "]


def new_log(n=3, **more):
    clock = Clock.parse("10+1")
    return GameLog(referee.start("g", 0, PLAYERS, Rules("line", n), clock, start_ms=30_000, **more))


def take(log, events):
    for event in events:
        log.apply(event)
    return events


def play(log, point, now, lag=0):
    return take(log, referee.move(log.mover, log.ply, [point], lag, log, now))


async def play_out(white, black, game, moves=MOVES):
    for ply, points in enumerate(moves):
        await (white, black)[ply % 2].do("move", game=game, ply=ply, points=points)
