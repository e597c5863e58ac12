"""An online tournament's table, as text."""

from collections.abc import Iterator

from voronoi_protocol.messages import Tournament, TournamentSummary

from ..text import plain


def headline(summary: TournamentSummary) -> str:
    plan = summary.plan
    kind = f"{'rated ' * plan.rated}{plan.format}; {plan.rules}; clock {plan.clock}"
    return plain(f"{plan.name} ({kind}): {summary.status}, {summary.entrants} entered")


def standings_lines(table: Tournament) -> Iterator[str]:
    yield headline(table.summary)
    width = max([len("Name"), *(len(row.player.name) for row in table.standings)])
    if table.standings:
        yield f"Rank  {'Name':{width}}  Points  Won Tied Lost  Territory"
    for row in table.standings:
        yield plain(
            f"{row.rank:4}  {row.player.name:{width}}  {row.points:6g}  {row.wins:3} "
            f"{row.ties:4} {row.losses:4}  {row.territory:9.5f}{'  withdrawn' * row.withdrawn}"
        )
