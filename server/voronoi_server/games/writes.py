"""The rows that are written atomically when a game starts, continues and ends."""

from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Ended, GameEvent, Started

from ..storage import games, ratings
from ..storage.database import RowChange
from . import referee


def start_rows(log: GameLog, line: bytes) -> list[RowChange]:
    """Return the rows that store a new game: its first event, given as JSON, and its summary."""
    return [games.append(log.started, line, None), games.save_summary(log.summary())]


def event_rows(log: GameLog, events: list[GameEvent], lines: list[bytes]) -> list[RowChange]:
    """Return the rows that append events to a game's log, with those for its end if it ends."""
    write = [games.append(events[0], lines[0], log.at)]
    for index in range(1, len(events)):
        write.append(games.append(events[index], lines[index], events[index - 1].at))
    if type(last := events[-1]) is Ended:
        write += _end_rows(log, last)
    return write


def _end_rows(log: GameLog, ended: Ended) -> list[RowChange]:
    """Return the rows for a game's result, and its pair's second game or request for rating.

    They share one write, so that no crash can separate them.
    """
    write = [games.save_summary(log.summary(ended))]
    if second := referee.second_game(log.started, ended):
        write += start_rows(GameLog(second), JSON.encode(second))
    elif completes_rated_pair(log.started, ended):
        assert log.started.leg
        write.append(ratings.enqueue(log.started.leg.pair))
    return write


def completes_rated_pair(started: Started, ended: Ended) -> bool:
    leg = started.leg
    return leg is not None and leg.rated and leg.number == 2 and ended.reason != "abort"
