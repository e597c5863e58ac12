"""Tracking people who have disconnected from a live game, and notifying its watchers."""

from voronoi_protocol import BLACK, WHITE, Color
from voronoi_protocol.messages import Absence, Started

from ..sessions.packets import Packet
from ..sessions.session import Session
from ..settings import Settings
from .live_games import LiveGames


class Absences:
    """The times at which players left their live games.

    In a cluster, a player has left only if their node said so and this node's bus is up. A node
    that goes silent may still be serving its players.
    """

    def __init__(self, live: LiveGames, settings: Settings) -> None:
        self._live, self._presence, self._settings = live, live.presence, settings
        self._left_at: dict[str, int] = {}
        live.presence.on_connect_or_leave = self._on_connect_or_leave
        live.absence_of = self.absence_of

    def absence_of(self, started: Started, color: Color) -> Absence:
        """Return when a game's player left, if at all, and how soon the opponent may claim a win.

        The wait is a tenth of a side's initial time, or the configured minimum if that is longer.
        """
        player, since = started.white if color == WHITE else started.black, None
        sees_all = self._settings.redis is None or self._live.bus.is_up
        if not player.bot and not self._presence.find(player.name) and sees_all:
            since = self._left_at.get(player.name, None if self._live.db.shared else started.at)
        wait_ms = max(round(self._settings.claim_seconds * 1000), started.clock.initial_ms // 10)
        return Absence(game=started.game, color=color, since=since, wait_ms=wait_ms)

    def send_current(self, session: Session, started: Started) -> None:
        """Send a new watcher of a game a message for each player who is away."""
        for color in (WHITE, BLACK):
            if (absence := self.absence_of(started, color)).since is not None:
                session.send(Packet(absence))

    def forget_idle(self) -> None:
        """Forget the departure times of players who no longer have a live game."""
        of = self._live.directory.games_of
        self._left_at = {name: at for name, at in self._left_at.items() if of(name)}

    def _on_connect_or_leave(self, name: str) -> None:
        """Record that a player has arrived or left, and notify the watchers of their games."""
        self._left_at.pop(name, None)
        ids = self._live.directory.games_of(name)
        if ids and not self._presence.find(name):
            self._left_at[name] = self._live.time.now()
        for live_game in filter(None, map(self._live.in_memory.get, ids)):
            started = live_game.log.started
            color: Color = WHITE if started.white.name == name else BLACK
            if not (started.white if color == WHITE else started.black).bot:
                packet = Packet(self.absence_of(started, color))
                for session in live_game.watchers:
                    session.send(packet)
