"""People who have left a live game, and telling those who are still there."""

from collections.abc import Callable

from voronoi_protocol import BLACK, WHITE, Color
from voronoi_protocol.messages import Absence, Started

from ..sessions.packets import Packet
from ..sessions.session import Session
from .live_games import LiveGames


class Absences:
    """In a cluster, somebody has left only if their node said so, and this one can hear the others.

    A node that falls silent may still be serving its players.
    """

    def __init__(self, live: LiveGames, least_ms: int, hears_all: Callable[[], bool]) -> None:
        self._live, self._presence = live, live.presence
        self._least_ms, self._hears_all = least_ms, hears_all
        self._left_at: dict[str, int] = {}
        live.presence.on_come_or_go, live.absence_of = self._note, self.of

    def of(self, started: Started, color: Color) -> Absence:
        """The wait is a tenth of a side's time, unless that is very short."""
        player, since = started.white if color == WHITE else started.black, None
        if not player.bot and not self._presence.find(player.name) and self._hears_all():
            since = self._left_at.get(player.name, None if self._live.db.shared else started.at)
        wait_ms = max(self._least_ms, started.clock.initial_ms // 10)
        return Absence(game=started.game, color=color, since=since, wait_ms=wait_ms)

    def repeat(self, session: Session, started: Started) -> None:
        for color in (WHITE, BLACK):
            if (absence := self.of(started, color)).since is not None:
                session.send(Packet(absence))

    def forget_idle(self) -> None:
        of = self._live.directory.of
        self._left_at = {name: at for name, at in self._left_at.items() if of(name)}

    def _note(self, name: str) -> None:
        self._left_at.pop(name, None)
        ids = self._live.directory.of(name)
        if ids and not self._presence.find(name):
            self._left_at[name] = self._live.time.now()
        for live_game in filter(None, map(self._live.followed.get, ids)):
            started = live_game.log.started
            color: Color = WHITE if started.white.name == name else BLACK
            if not (started.white if color == WHITE else started.black).bot:
                packet = Packet(self.of(started, color))
                for session in live_game.watchers:
                    session.send(packet)
