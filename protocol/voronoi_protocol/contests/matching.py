"""Matching up the places in the standings, with as few forbidden meetings as possible."""

from collections import deque
from collections.abc import Callable

Allowed = Callable[[int, int], bool]


def match_neighbours(size: int, allowed: Allowed) -> list[tuple[int, int]]:
    """Pair off the ranks 0 to `size` − 1 of a standings table, preferring near `allowed` opponents.

    `size` is even. From the top, each rank takes the nearest allowed one below it. Ranks left
    unmatched are then fitted in by Edmonds' augmenting paths, which unlike backtracking take
    polynomial time. Any that are still unmatched meet each other, allowed or not.
    """
    mates: dict[int, int] = {}
    for a in range(size):
        if a not in mates:
            free = (b for b in range(a + 1, size) if b not in mates and allowed(a, b))
            if (b := next(free, None)) is not None:
                mates[a], mates[b] = b, a
    for a in reversed(range(size)):
        if a not in mates:
            _AlternatingTree(size, mates, a).augment(allowed)
    rest = [a for a in range(size) if a not in mates]
    return sorted(
        [*((a, b) for a, b in mates.items() if a < b), *zip(rest[::2], rest[1::2], strict=True)]
    )


class _AlternatingTree:
    """Edmonds' breadth-first search from the unmatched place `root` for another unmatched one."""

    def __init__(self, size: int, mates: dict[int, int], root: int) -> None:
        self.mates = mates
        self.base = list(range(size))  # the base of each place's blossom (odd cycle)
        self.parent: dict[int, int] = {}
        self.outer = {root}
        self.queue = deque([root])

    def augment(self, allowed: Allowed) -> None:
        """Match the root, if an augmenting path exists, by changing `mates` along that path."""
        while self.queue:
            a = self.queue.popleft()
            for _, b in sorted((abs(a - b), b) for b in range(len(self.base))):
                if self.base[a] == self.base[b] or self.mates.get(a) == b or not allowed(a, b):
                    continue
                if b in self.outer:
                    self._shrink_blossom(a, b)
                elif b not in self.parent:
                    self.parent[b] = a
                    if b not in self.mates:
                        self._flip_path(b)
                        return
                    self._add_outer(self.mates[b])

    def _add_outer(self, place: int) -> None:
        """Mark a vertex as outer (at even depth) in Edmonds' matching search, and queue it."""
        if place not in self.outer:
            self.outer.add(place)
            self.queue.append(place)

    def _bases_to_root(self, place: int) -> list[int]:
        """Return the base of each blossom (contracted odd cycle) from `place` to the root."""
        bases = [self.base[place]]
        while bases[-1] in self.mates:
            bases.append(self.base[self.parent[self.mates[bases[-1]]]])
        return bases

    def _shrink_blossom(self, a: int, b: int) -> None:
        """Contract the odd cycle that the edge from `a` to `b` closes into one outer vertex."""
        above_a = set(self._bases_to_root(a))
        stem = next(base for base in self._bases_to_root(b) if base in above_a)
        cycle: set[int] = set()
        for place, across in (a, b), (b, a):
            while self.base[place] != stem:
                mate = self.mates[place]
                cycle |= {self.base[place], self.base[mate]}
                self.parent[place] = across
                place, across = self.parent[mate], mate
        for place, base in enumerate(self.base):
            if base in cycle:
                self.base[place] = stem
                self._add_outer(place)

    def _flip_path(self, end: int | None) -> None:
        """Swap the matched and unmatched edges on the path from `end` back to the root."""
        while end is not None:
            partner = self.parent[end]
            freed = self.mates.get(partner)
            self.mates[end], self.mates[partner] = partner, end
            end = freed
