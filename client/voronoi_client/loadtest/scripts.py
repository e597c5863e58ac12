"""The moves that a load test plays. They are worked out beforehand, so that play needs no board."""

from collections.abc import Sequence
from random import Random

from voronoi_protocol import Game, Rules, format_position

from ..bots import make_bot

Script = list[list[str]]

_KEPT = 251


class Scripts:
    """Random games. After so many, those with no opening given come round again."""

    def __init__(self, rules: Rules, rng: Random) -> None:
        self._rules, self._bot = rules, make_bot("random", rng.getrandbits(64))
        self._kept: list[Script] = []
        self._count = 0

    def next(self, opening: Sequence[list[str]] = ()) -> Script:
        if opening:
            return self._make(opening)
        if len(self._kept) < _KEPT:
            self._kept.append(self._make(()))
        self._count += 1
        return self._kept[(self._count - 1) % _KEPT]

    def _make(self, opening: Sequence[list[str]]) -> Script:
        game = Game(self._rules, opening)
        while game.turn:
            game.play(self._bot(game))
        return [[format_position(point) for point in batch] for batch in game.moves]
