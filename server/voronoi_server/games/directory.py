"""An index of the live games on all nodes, by id and by player."""

from collections import OrderedDict
from collections.abc import Collection

from voronoi_protocol.messages import Started

_MAX_ENDED = 2000


class GameDirectory:
    def __init__(self) -> None:
        self.games: dict[str, Started] = {}
        """The live games' start events, in the order that this node learnt of them."""
        self.ended: OrderedDict[str, None] = OrderedDict()
        """The games that ended most recently, since news of a start can arrive after the end."""
        self._by_player: dict[str, dict[str, None]] = {}

    def games_of(self, player: str) -> Collection[str]:
        """Return the ids of a player's live games."""
        return self._by_player.get(player, ())

    def add(self, started: Started) -> bool:
        """Add a live game, and return whether it was new."""
        if started.game in self.games:
            return False
        self.games[started.game] = started
        for player in (started.white, started.black):
            self._by_player.setdefault(player.name, {})[started.game] = None
        return True

    def mark_ended(self, game: str) -> None:
        """Remove a game from the live ones, and remember that it has ended."""
        self.forget(game)
        self.ended[game] = None
        if len(self.ended) > _MAX_ENDED:
            self.ended.popitem(last=False)

    def forget(self, game: str) -> None:
        """Remove every trace of a game, including the record that it ended."""
        self.ended.pop(game, None)
        started = self.games.pop(game, None)
        for player in (started.white, started.black) if started else ():
            del self._by_player[player.name][game]
            if not self._by_player[player.name]:
                del self._by_player[player.name]
