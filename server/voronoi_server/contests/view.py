"""A tournament as clients see it."""

from itertools import islice

from voronoi_protocol.contests import contest_standings, crosstable, standings
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import Placing, Tournament, TournamentPair

from .ledger import Ledger, Paired

_PAIRS_SHOWN = 1000


def view(ledger: Ledger) -> Tournament:
    results = ledger.results.values()
    if ledger.plan.format == "knockout" and ledger.paired:
        table = contest_standings(ledger.schedule, results)
    else:
        table = standings(ledger.entrants, results)
    placings = [
        Placing(
            rank=row.rank,
            player=ledger.entrants[row.name],
            points=float(row.tally.points),
            territory=float(row.tally.territory),
            wins=row.tally.wins,
            ties=row.tally.ties,
            losses=row.tally.losses,
            byes=row.tally.byes,
            withdrawn=row.name in ledger.withdrawn,
        )
        for row in table
    ]
    cells: dict[str, dict[str, float]] = {}
    for (name, other), tally in crosstable(results).items():
        cells.setdefault(name, {})[other] = float(tally.points)
    latest = list(islice(reversed(ledger.paired.values()), _PAIRS_SHOWN))
    pairs = [_pair(ledger, entry) for entry in reversed(latest)]
    return Tournament(summary=ledger.summary(), standings=placings, crosstable=cells, pairs=pairs)


def _pair(ledger: Ledger, entry: Paired) -> TournamentPair:
    pairing, games = entry.pairing, []
    result = ledger.results.get(pairing.key)
    if entry.pair is not None:
        begun = len(result.games) if result else 1 + (pairing.key in ledger.in_second_game)
        games = [entry.pair, second_id(entry.pair)][:begun]
    return TournamentPair(
        round=pairing.round,
        first=pairing.first,
        second=pairing.second,
        games=games,
        points=[float(result.tally(n).points) for n in pairing.entrants] if result else None,
    )
