"""A tournament as clients see it."""

from itertools import islice

from voronoi_protocol.contests import contest_standings, crosstable, standings
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import Placing, Tournament, TournamentPair

from .state import Paired, TournamentState

_PAIRS_SHOWN = 1000


def view(state: TournamentState) -> Tournament:
    results = state.results.values()
    if state.plan.format == "knockout" and state.paired:
        table = contest_standings(state.schedule, results)
    else:
        table = standings(state.entrants, results)
    placings = [
        Placing(
            rank=row.rank,
            player=state.entrants[row.name],
            points=float(row.tally.points),
            territory=float(row.tally.territory),
            wins=row.tally.wins,
            ties=row.tally.ties,
            losses=row.tally.losses,
            byes=row.tally.byes,
            withdrawn=row.name in state.withdrawn,
        )
        for row in table
    ]
    cells: dict[str, dict[str, float]] = {}
    for (name, other), tally in crosstable(results).items():
        cells.setdefault(name, {})[other] = float(tally.points)
    latest = list(islice(reversed(state.paired.values()), _PAIRS_SHOWN))
    pairs = [_pair(state, event) for event in reversed(latest)]
    return Tournament(summary=state.summary(), standings=placings, crosstable=cells, pairs=pairs)


def _pair(state: TournamentState, event: Paired) -> TournamentPair:
    pairing, games = event.pairing, []
    result = state.results.get(pairing.key)
    if event.pair is not None:
        begun = len(result.games) if result else 1 + (pairing.key in state.in_second_game)
        games = [event.pair, second_id(event.pair)][:begun]
    return TournamentPair(
        round=pairing.round,
        first=pairing.first,
        second=pairing.second,
        games=games,
        points=[float(result.tally(n).points) for n in pairing.entrants] if result else None,
    )
