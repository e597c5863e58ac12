"""A server's tournament as pair results, put together from its table and its list of games.

The table lists only the latest pairs. Earlier ones that were played are known from their games,
and earlier byes and walkovers from what is missing in the totals. Their rounds are not known.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from voronoi_protocol.contests import Pairing, PairResult, Scoring, crosstable
from voronoi_protocol.messages import GameSummary, Tournament, TournamentPair
from voronoi_protocol.refereed_pairs import pair_result


class CountedPair(NamedTuple):
    result: PairResult
    games: Sequence[GameSummary]


class _Keys:
    """Numbers tables and legs, which a server does not tell."""

    def __init__(self, scoring: Scoring) -> None:
        self._scoring = scoring
        self._tables: dict[int, dict[frozenset[str | None], int]] = {}
        self._legs: Counter[frozenset[str | None]] = Counter()

    def pairing(
        self, round: int, first: str, second: str | None, absent: Iterable[str] = ()
    ) -> Pairing:
        sides, tables = frozenset((first, second)), self._tables.setdefault(round, {})
        self._legs[sides] += 1
        table = tables.setdefault(sides, len(tables) + 1)
        return Pairing(round, table, self._legs[sides], first, second, tuple(absent), self._scoring)


def finished_pairs(games: Iterable[GameSummary]) -> dict[str, list[GameSummary]]:
    """By id. A pair whose first game was aborted has no second."""
    pairs: dict[str, list[GameSummary]] = {}
    for game in sorted(games, key=lambda game: game.id):
        if game.leg:
            pairs.setdefault(game.leg.pair, []).append(game)
    return {
        id: pair
        for id, pair in pairs.items()
        if all(game.reason for game in pair) and (len(pair) == 2 or pair[0].reason == "abort")
    }


def counted_pairs(
    table: Tournament, games: Iterable[GameSummary], over_before: Collection[str]
) -> list[CountedPair]:
    """The pairs that `table` counts, round by round.

    `games` were listed after the table was read, and the pairs `over_before` had ended before.
    """
    played, keys = finished_pairs(games), _Keys(table.summary.plan.scoring or "games")
    listed = {pair.games[0] for pair in table.pairs if pair.games}
    found = [
        _counted(keys.pairing(0, pair[0].white.name, pair[0].black.name), pair)
        for id, pair in played.items()
        if id in over_before and id not in listed
    ]
    for pair in table.pairs:
        if pair.points is not None:
            pairing = keys.pairing(pair.round, pair.first, pair.second, _absent(pair))
            found.append(_counted(pairing, played.get(pair.games[0], []) if pair.games else []))
    unplayed = _unlisted(table, [pair.result for pair in found], keys)
    found += [_counted(pairing, []) for pairing in unplayed]
    return sorted(found, key=lambda pair: int(pair.result.key.partition(".")[0]))


def _counted(pairing: Pairing, games: Sequence[GameSummary]) -> CountedPair:
    return CountedPair(pairing.walkover() or pair_result(pairing, games), games)


def _absent(pair: TournamentPair) -> list[str]:
    sides = zip((pair.first, pair.second), pair.points or (), strict=False)
    return [name for name, points in sides if name and not points and not pair.games]


def _unlisted(table: Tournament, known: list[PairResult], keys: _Keys) -> Iterator[Pairing]:
    byes = Counter(result.first for result in known if not result.second and not result.absent)
    for row in table.standings:
        for _ in range(row.byes - byes[row.player.name]):
            yield keys.pairing(0, row.player.name, None)
    cells, plan = crosstable(known), table.summary.plan
    for name, row_points in table.crosstable.items():
        for other, points in row_points.items():
            cell = cells.get((name, other))
            for _ in range(int(points - (cell.points if cell else 0)) // 2):
                yield keys.pairing(0, name, other, [other])
            if not (cell or points or table.crosstable[other][name]) and name < other:
                yield from (keys.pairing(0, name, other, (name, other)) for _ in range(plan.pairs))
