"""A tournament as clients see it."""

from collections.abc import Mapping
from typing import TypeVar

from voronoi_protocol.contests import Standing, Tally
from voronoi_protocol.contests.standings import ranked
from voronoi_protocol.messages import Message, Placing, Tournament
from voronoi_protocol.messages.parts import DELETED

from .state import TournamentState

_LEADERS = 64  # of an arena whose whole crosstable has more cells than theirs can

_Part = TypeVar("_Part", bound=Message)


def table(state: TournamentState) -> list[Standing]:
    sums, nothing = state.scoreboard.tallies, Tally()
    stages = state.draw.stages() if state.draw and state.round else None
    return ranked({name: sums.get(name, nothing) for name in state.entrants}, stages)


def view(state: TournamentState) -> Tournament:
    if state.archive:
        return state.archive
    placings = [
        Placing(
            rank=row.rank,
            player=state.entrants[row.name],
            points=float(row.tally.points),
            territory=float(row.tally.territory),
            wins=row.tally.outcomes[0],
            ties=row.tally.outcomes[1],
            losses=row.tally.outcomes[2],
            byes=row.tally.byes,
            withdrawn=row.name in state.withdrawn,
        )
        for row in table(state)
    ]
    cells = state.scoreboard.crosstable
    is_partial = state.draw is None and sum(map(len, cells.values())) > _LEADERS**2
    if is_partial:
        names = [row.player.name for row in placings[:_LEADERS] if row.player.name in cells]
        cells = {a: {b: cells[a][b] for b in names if b in cells[a]} for a in names}
    whole = Tournament.model_construct(  # validating every cell would cost more as they fill
        summary=state.summary(),
        standings=placings,
        crosstable={name: row.copy() for name, row in cells.items()},
        crosstable_is_partial=is_partial,
        pairs=list(state.scoreboard.latest.values()),
    )
    return renamed(whole, state.aliases) if state.aliases else whole


def renamed(table: Tournament, aliases: Mapping[str, str]) -> Tournament:
    def rename(part: _Part, *fields: str) -> _Part:
        new = {f: aliases[name] for f in fields if (name := getattr(part, f)) in aliases}
        return part.model_copy(update=new) if new else part

    def placed(row: Placing) -> Placing:
        if (alias := aliases.get(row.player.name)) is None:
            return row
        new = {"name": alias, "guest": row.player.guest and alias.startswith(DELETED)}
        return row.model_copy(update={"player": row.player.model_copy(update=new)})

    changes = {
        "summary": rename(table.summary, "organiser"),
        "standings": list(map(placed, table.standings)),
        "crosstable": {
            aliases.get(name, name): {aliases.get(other, other): won for other, won in row.items()}
            for name, row in table.crosstable.items()
        },
        "pairs": [rename(pair, "first", "second") for pair in table.pairs],
    }
    return table.model_copy(update=changes)
