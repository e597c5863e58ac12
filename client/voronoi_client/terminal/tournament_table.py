"""An online tournament's standings, as text."""

from collections.abc import Iterator

from rich.cells import cell_len, set_cell_size

from voronoi_protocol.messages import Tournament, TournamentSummary

from ..text import plain
from .phrases import shown_name


def headline(summary: TournamentSummary) -> str:
    """Return one line with a tournament's name, format, rules, status and number of entrants."""
    plan = summary.plan
    scoring = " by territory" * (plan.scoring == "territory")
    kind = f"{'rated ' * plan.rated}{plan.format}{scoring}; {plan.rules}; clock {plan.clock}"
    return plain(f"{plan.name} ({kind}): {summary.status}, {summary.entrants} entered")


def unrated_lines(table: Tournament) -> list[str]:
    """Return one line on why a rated tournament's pairs will not be rated, or else no lines."""
    return [plain(f"Its pairs will not be rated. {table.unrated}")] if table.unrated else []


def standings_lines(table: Tournament) -> Iterator[str]:
    """Yield a tournament's headline, and then its standings as the lines of a table."""
    yield headline(table.summary)
    yield from unrated_lines(table)
    names = [shown_name(row.player.name) for row in table.standings]
    width = max(map(cell_len, ["Name", *names]))
    if table.standings:
        yield f"Rank  {'Name':{width}}  Points  Won Tied Lost  Territory"
    for row, name in zip(table.standings, names, strict=True):
        yield plain(
            f"{row.rank:4}  {set_cell_size(name, width)}  {row.points:6g}  {row.wins:3} "
            f"{row.ties:4} {row.losses:4}  {row.territory:9.5f}{'  withdrawn' * row.withdrawn}"
        )
