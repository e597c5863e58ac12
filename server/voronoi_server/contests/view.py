"""A tournament as clients see it."""

from collections.abc import Mapping
from typing import TypeVar

from voronoi_protocol.contests import Standing, Tally
from voronoi_protocol.contests.standings import rank_tallies
from voronoi_protocol.messages import Message, Placing, Tournament
from voronoi_protocol.messages.parts import DELETED_PREFIX

from .state import TournamentState

_MAX_ROWS = 64  # a large arena tournament's crosstable is cut to this many entrants

_Part = TypeVar("_Part", bound=Message)


def standings(state: TournamentState) -> list[Standing]:
    """Return a tournament's entrants in rank order, with their totals."""
    sums, nothing = state.scoreboard.tallies, Tally()
    stages = state.draw.stages() if state.draw and state.round else None
    return rank_tallies({name: sums.get(name, nothing) for name in state.entrants}, stages)


def view(state: TournamentState) -> Tournament:
    """Build the `Tournament` message: the summary, standings, crosstable and latest pairs."""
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
        for row in standings(state)
    ]
    cells = state.scoreboard.crosstable
    is_partial = state.draw is None and sum(map(len, cells.values())) > _MAX_ROWS**2
    if is_partial:
        names = [row.player.name for row in placings[:_MAX_ROWS] if row.player.name in cells]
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
    """Return a copy of a `Tournament` message in which players' aliases replace their names."""

    def rename(part: _Part, *fields: str) -> _Part:
        """Return a model in which aliases replace the players' names in the given fields."""
        new = {f: aliases[name] for f in fields if (name := getattr(part, f)) in aliases}
        return part.model_copy(update=new) if new else part

    def rename_placing(row: Placing) -> Placing:
        """Return a row of the standings with its player's alias, if any, in place of the name."""
        if (alias := aliases.get(row.player.name)) is None:
            return row
        new = {"name": alias, "guest": row.player.guest and alias.startswith(DELETED_PREFIX)}
        return row.model_copy(update={"player": row.player.model_copy(update=new)})

    changes = {
        "summary": rename(table.summary, "organiser"),
        "standings": list(map(rename_placing, table.standings)),
        "crosstable": {
            aliases.get(name, name): {aliases.get(other, other): won for other, won in row.items()}
            for name, row in table.crosstable.items()
        },
        "pairs": [rename(pair, "first", "second") for pair in table.pairs],
    }
    return table.model_copy(update=changes)
