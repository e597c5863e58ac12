"""A contest's standings and crosstable, computed from its pair results."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .results import PairResult, Tally


@dataclass(frozen=True, slots=True)
class Standing:
    """An entrant's row in the standings: its `rank` from 1, its `name`, and its totals in `tally`.

    Tied entrants share a rank, and the ranks that follow are skipped: 1, 2, 2, 4.
    """

    rank: int
    name: str
    tally: Tally


def standings(
    entrants: Iterable[str], results: Iterable[PairResult], stages: Mapping[str, int] | None = None
) -> list[Standing]:
    """Rank the entrants by points and then by exact total territory, best first.

    A result whose key comes twice counts once. `stages` may give the round that each entrant
    reached in a knockout, which then counts before points.
    """
    parts: dict[str, list[Tally]] = {name: [] for name in entrants}
    for result in by_key(results).values():
        for name in result.entrants:
            parts.setdefault(name, []).extend(result.tallies(name))
    return rank_tallies({name: Tally.total(own) for name, own in parts.items()}, stages)


def rank_tallies(
    tallies: Mapping[str, Tally], stages: Mapping[str, int] | None = None
) -> list[Standing]:
    """Rank entrants as `standings` does, from tallies that are already summed."""
    # Floats order all but near ties, far faster than fractions do.
    merits = {
        name: (stages[name] if stages else 0, float(t.points), float(t.territory), t.territory)
        for name, t in tallies.items()
    }
    table: list[Standing] = []
    for place, name in enumerate(sorted(tallies, key=merits.__getitem__, reverse=True), 1):
        is_tied = table and merits[table[-1].name] == merits[name]
        table.append(Standing(table[-1].rank if is_tied else place, name, tallies[name]))
    return table


def crosstable(results: Iterable[PairResult]) -> dict[tuple[str, str], Tally]:
    """Return each entrant's totals against each opponent that it met, by (entrant, opponent)."""
    cells: dict[tuple[str, str], list[Tally]] = {}
    for result in by_key(results).values():
        if result.second is not None:
            for cell in (result.first, result.second), (result.second, result.first):
                cells.setdefault(cell, []).extend(result.tallies(cell[0]))
    return {cell: Tally.total(tallies) for cell, tallies in cells.items()}


def by_key(results: Iterable[PairResult]) -> dict[str, PairResult]:
    """Index results by their pairing's key, keeping the first of any that share one."""
    found: dict[str, PairResult] = {}
    for result in results:
        found.setdefault(result.key, result)
    return found
