"""What goes into the store, all or nothing, as a game begins, goes on and ends."""

from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Ended, GameEvent, Started

from ..storage import games, ratings
from ..storage.database import RowChange
from . import referee


def beginning(log: GameLog, line: bytes) -> list[RowChange]:
    return [games.append(log.started, line, None), games.list_game(log.summary())]


def appending(log: GameLog, events: list[GameEvent], lines: list[bytes]) -> list[RowChange]:
    write = [games.append(events[0], lines[0], log.at)]
    for index in range(1, len(events)):
        write.append(games.append(events[index], lines[index], events[index - 1].at))
    if type(last := events[-1]) is Ended:
        write += _ending(log, last)
    return write


def _ending(log: GameLog, ended: Ended) -> list[RowChange]:
    """No crash can part a pair's first game from its second, or its second from the rating."""
    write = [games.list_game(log.summary(ended))]
    if second := referee.return_game(log.started, ended):
        write += beginning(GameLog(second), JSON.encode(second))
    elif completes_rated_pair(log.started, ended):
        assert log.started.leg
        write.append(ratings.await_rating(log.started.leg.pair))
    return write


def completes_rated_pair(started: Started, ended: Ended) -> bool:
    leg = started.leg
    return leg is not None and leg.rated and leg.number == 2 and ended.reason != "abort"
