"""The order of play, one point at a time, so that a search need not list whole batches."""

from functools import cached_property

from voronoi_protocol import Game, Rules
from voronoi_protocol.batching import legal_sizes

_Counts = tuple[int, int, int, int]
"""The ply, White's and Black's points before it, and the points placed so far in its batch."""


class SearchState:
    """Who places the next point, and how far through the game and the batch a search is.

    A search makes one object for each state, so states compare and hash by identity.
    """

    def __init__(self, rules: Rules, counts: _Counts, cache: dict[_Counts, "SearchState"]) -> None:
        self._rules, self._counts, self._cache = rules, counts, cache
        self.ply, white, black, _ = counts
        self.is_black = self.ply % 2
        self.last_batch_size = rules.n - black if self.is_black and white == rules.n else 0
        """The size of Black's last batch if that comes next, and otherwise 0."""
        cache[counts] = self

    @classmethod
    def of(cls, game: Game) -> "SearchState":
        """Return the state at the start of the game's next move."""
        return cls(game.rules, (game.ply, len(game.white), len(game.black), 0), {})

    @cached_property
    def successors(self) -> tuple["SearchState", ...]:
        """The possible states after the next point: the batch ends, the batch goes on, or both."""
        ply, white, black, placed = self._counts
        sizes, placed = legal_sizes(self._rules, ply, white, black), placed + 1
        options = []
        if placed in sizes:
            totals = (white, black + placed) if self.is_black else (white + placed, black)
            options.append((ply + 1, *totals, 0))
        if placed < sizes[-1]:
            options.append((ply, white, black, placed))
        cache = self._cache
        return tuple(cache.get(each) or SearchState(self._rules, each, cache) for each in options)

    @cached_property
    def movers(self) -> list[int]:
        """Who places each remaining point (1 for Black), if every batch is as small as allowed."""
        movers, state = [], self
        while not state.last_batch_size:
            movers.append(state.is_black)
            state = state.successors[0]
        return movers + [1] * state.last_batch_size
