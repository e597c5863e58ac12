"""Which games are live, on any node, and who is in them."""

from collections import OrderedDict
from collections.abc import Collection

from voronoi_protocol.messages import Started

_REMEMBERED = 2000


class Directory:
    def __init__(self) -> None:
        self.games: dict[str, Started] = {}
        """In the order that this node heard of them."""
        self.ended: OrderedDict[str, None] = OrderedDict()
        """The latest to end, since news of a game's start can come after its end."""
        self._of: dict[str, dict[str, None]] = {}

    def of(self, player: str) -> Collection[str]:
        return self._of.get(player, ())

    def add(self, started: Started) -> bool:
        if started.game in self.games:
            return False
        self.games[started.game] = started
        for player in (started.white, started.black):
            self._of.setdefault(player.name, {})[started.game] = None
        return True

    def remove(self, game: str) -> None:
        self.forget(game)
        self.ended[game] = None
        if len(self.ended) > _REMEMBERED:
            self.ended.popitem(last=False)

    def forget(self, game: str) -> None:
        """As if this node had never heard of it."""
        self.ended.pop(game, None)
        started = self.games.pop(game, None)
        for player in (started.white, started.black) if started else ():
            del self._of[player.name][game]
            if not self._of[player.name]:
                del self._of[player.name]
