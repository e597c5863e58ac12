"""The order of play, one point at a time, so that a search need not list whole batches."""

from functools import cached_property

from voronoi_protocol import Game, Rules
from voronoi_protocol.batching import legal_sizes


class Turn:
    """Whose point is next, with `placed` points of the batch at `ply` already down.

    There is one object for each turn of a game, so turns compare and hash by identity.
    """

    def __init__(
        self, rules: Rules, state: tuple[int, int, int, int], known: dict[tuple[int, ...], "Turn"]
    ) -> None:
        self._rules, self._known = rules, known
        self.ply, self._white, self._black, self._placed = state
        self.is_black = self.ply % 2
        self.last_batch = rules.n - self._black if self.is_black and self._white == rules.n else 0
        """The size of Black's last batch, if that is what comes now."""

    @classmethod
    def of(cls, game: Game) -> "Turn":
        return cls(game.rules, (game.ply, len(game.white), len(game.black), 0), {})

    @cached_property
    def after(self) -> tuple["Turn", ...]:
        """What may follow this point: the end of the batch, more of it, or either."""
        ply, white, black, placed = self.ply, self._white, self._black, self._placed + 1
        sizes = legal_sizes(self._rules, ply, white, black)
        states = []
        if placed in sizes:
            counts = (white, black + placed) if self.is_black else (white + placed, black)
            states.append((ply + 1, *counts, 0))
        if placed < sizes[-1]:
            states.append((ply, white, black, placed))
        for state in states:
            if state not in self._known:
                self._known[state] = Turn(self._rules, state, self._known)
        return tuple(self._known[state] for state in states)
