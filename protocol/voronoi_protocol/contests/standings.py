"""The table and the crosstable, recounted from pair results."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .results import PairResult, Tally


@dataclass(frozen=True, slots=True)
class Standing:
    """One row of the table. Equal entries share a rank, and the next rank is skipped."""

    rank: int
    name: str
    tally: Tally


def standings(
    entrants: Iterable[str], results: Iterable[PairResult], stages: Mapping[str, int] | None = None
) -> list[Standing]:
    """Everyone by points, then exact total territory. A key that comes twice counts once.

    With `stages`, how far each got in a knockout comes before both.
    """
    parts: dict[str, list[Tally]] = {name: [] for name in entrants}
    for result in by_key(results).values():
        for name in result.entrants:
            parts.setdefault(name, []).extend(result.tallies(name))
    return ranked({name: Tally.total(own) for name, own in parts.items()}, stages)


def ranked(tallies: Mapping[str, Tally], stages: Mapping[str, int] | None = None) -> list[Standing]:
    """`standings`, for those who have kept the sums."""
    # Floats order all but near ties, far faster than fractions do.
    merits = {
        name: (stages[name] if stages else 0, float(t.points), float(t.territory), t.territory)
        for name, t in tallies.items()
    }
    table: list[Standing] = []
    for place, name in enumerate(sorted(tallies, key=merits.__getitem__, reverse=True), 1):
        level = table and merits[table[-1].name] == merits[name]
        table.append(Standing(table[-1].rank if level else place, name, tallies[name]))
    return table


def crosstable(results: Iterable[PairResult]) -> dict[tuple[str, str], Tally]:
    """What each entrant took from each opponent, by (entrant, opponent), for those who met."""
    cells: dict[tuple[str, str], list[Tally]] = {}
    for result in by_key(results).values():
        if result.second is not None:
            for cell in (result.first, result.second), (result.second, result.first):
                cells.setdefault(cell, []).extend(result.tallies(cell[0]))
    return {cell: Tally.total(tallies) for cell, tallies in cells.items()}


def by_key(results: Iterable[PairResult]) -> dict[str, PairResult]:
    """The first result for each pairing."""
    found: dict[str, PairResult] = {}
    for result in results:
        found.setdefault(result.key, result)
    return found
