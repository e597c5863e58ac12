"""The moves that a load test plays. They are computed beforehand, so that play needs no board."""

from collections.abc import Sequence
from itertools import cycle
from random import Random

from voronoi_protocol import Game, Rules, format_position

from ..bots import make_bot

Script = list[list[str]]

_CACHE_SIZE = 251


class Scripts:
    """A source of random games. Those without an opening come from a cache, and so repeat."""

    def __init__(self, rules: Rules, rng: Random) -> None:
        self._rules, self._bot = rules, make_bot("random", rng.getrandbits(64))
        self._repeating = cycle(self._random_game(()) for _ in range(_CACHE_SIZE))

    def next(self, opening: Sequence[list[str]] = ()) -> Script:
        """Return the moves of a whole game that starts with `opening`."""
        return self._random_game(opening) if opening else next(self._repeating)

    def _random_game(self, opening: Sequence[list[str]]) -> Script:
        """Play a new random game from an opening, and return all its moves as text."""
        game = Game(self._rules, opening)
        while game.turn:
            game.play(self._bot(game))
        return [[format_position(point) for point in batch] for batch in game.moves]
