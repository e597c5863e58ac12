"""Rebuilding an online tournament's pair results from its standings and its list of games.

The server lists only the latest pairs. Earlier pairs that were played are found from their games,
and earlier byes and walkovers from what is missing in the totals. These all get round 0.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from voronoi_protocol.contests import Pairing, PairResult, Scoring, crosstable
from voronoi_protocol.messages import GameSummary, Tournament, TournamentPair
from voronoi_protocol.refereed_pairs import pair_result


class CountedPair(NamedTuple):
    """A pair that counts in the standings, with its games. A bye or a walkover has no games."""

    result: PairResult
    games: Sequence[GameSummary]


class _Numberer:
    """A source of pairings with table and leg numbers, which a server does not send."""

    def __init__(self, scoring: Scoring) -> None:
        self._scoring = scoring
        self._tables: dict[int, dict[frozenset[str | None], int]] = {}
        self._legs: Counter[frozenset[str | None]] = Counter()

    def pairing(
        self, round: int, first: str, second: str | None, absent: Iterable[str] = ()
    ) -> Pairing:
        """Return a `Pairing` of an online tournament, with the numbers that a server does not send.

        `table` numbers the meetings in a round, and `leg` counts the pairs between these entrants.
        """
        sides, tables = frozenset((first, second)), self._tables.setdefault(round, {})
        self._legs[sides] += 1
        table = tables.setdefault(sides, len(tables) + 1)
        return Pairing(round, table, self._legs[sides], first, second, tuple(absent), self._scoring)


def finished_pairs(games: Iterable[GameSummary]) -> dict[str, list[GameSummary]]:
    """Group games by pair id, and return only the pairs that are over.

    A pair is over when both games have ended, or when its first was aborted.
    """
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
    """Return every pair that the standings in `table` count, in order of round.

    `games` must have been fetched after `table`, and `over_before` has the ids of the pairs that
    were over before `table` was fetched. So a pair that ends in between is not counted wrongly.
    """
    played, numberer = finished_pairs(games), _Numberer(table.summary.plan.scoring or "games")
    listed = {pair.games[0] for pair in table.pairs if pair.games}
    found = [
        _counted_pair(numberer.pairing(0, pair[0].white.name, pair[0].black.name), pair)
        for id, pair in played.items()
        if id in over_before and id not in listed
    ]
    for pair in table.pairs:
        if pair.points is not None:
            pairing = numberer.pairing(pair.round, pair.first, pair.second, _absentees(pair))
            own_games = played.get(pair.games[0], []) if pair.games else []
            found.append(_counted_pair(pairing, own_games))
    unplayed = _unlisted(table, [pair.result for pair in found], numberer)
    found += [_counted_pair(pairing, []) for pairing in unplayed]
    return sorted(found, key=lambda pair: int(pair.result.key.partition(".")[0]))


def _counted_pair(pairing: Pairing, games: Sequence[GameSummary]) -> CountedPair:
    """Return a pairing with its result, which comes from a walkover or else from its games."""
    return CountedPair(pairing.walkover() or pair_result(pairing, games), games)


def _absentees(pair: TournamentPair) -> list[str]:
    """Return the entrants who lost a pair by walkover: they have no points, and it has no games."""
    sides = zip((pair.first, pair.second), pair.points or (), strict=False)
    return [name for name, points in sides if name and not points and not pair.games]


def _unlisted(table: Tournament, known: list[PairResult], numberer: _Numberer) -> Iterator[Pairing]:
    """Yield a pairing for each bye or no-show in an online tournament that `known` lacks.

    They are deduced from the totals in the server's standings and crosstable.
    """
    byes = Counter(result.first for result in known if not result.second and not result.absent)
    for row in table.standings:
        for _ in range(row.byes - byes[row.player.name]):
            yield numberer.pairing(0, row.player.name, None)
    cells, plan = crosstable(known), table.summary.plan
    for name, row_points in table.crosstable.items():
        for other, points in row_points.items():
            cell = cells.get((name, other))
            for _ in range(int(points - (cell.points if cell else 0)) // 2):
                yield numberer.pairing(0, name, other, [other])
            if not (cell or points or table.crosstable[other][name]) and name < other:
                for _ in range(plan.pairs):
                    yield numberer.pairing(0, name, other, (name, other))
