"""A tournament's running totals, whose size does not depend on how much has been played."""

from collections import OrderedDict
from dataclasses import replace

from voronoi_protocol.contests import PairResult, Tally
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import TournamentPair

from .events import Paired

PAIRS_SHOWN = 1000

_MAX_DENOMINATOR = 10**200  # or an entrant's choice of positions could grow a sum for ever


class Scoreboard:
    def __init__(self) -> None:
        self.tallies: dict[str, Tally] = {}
        self.crosstable: dict[str, dict[str, float]] = {}
        self.latest: OrderedDict[str, TournamentPair] = OrderedDict()

    def add_pair(self, paired: Paired) -> None:
        """Add a new pairing to the list of the latest pairs, dropping the oldest if it is full."""
        pairing = paired.pairing
        self.latest[pairing.key] = TournamentPair(
            round=pairing.round,
            first=pairing.first,
            second=pairing.second,
            games=[paired.pair] if paired.pair else [],
            points=None,
        )
        if len(self.latest) > PAIRS_SHOWN:
            self.latest.popitem(last=False)

    def add_second_game(self, key: str) -> bool:
        """Add the second game's id to the pair `key` in a tournament's list of recent pairs.

        Returns False if the pair is not listed, or has both ids already.
        """
        pair = self.latest.get(key)
        if pair is None or len(pair.games) != 1:
            return False
        games = [*pair.games, second_id(pair.games[0])]
        self.latest[key] = pair.model_copy(update={"games": games})
        return True

    def add_result(self, result: PairResult) -> None:
        """Add a pair's result to its entrants' totals, the crosstable and the list of pairs."""
        points = []
        for name, other in zip(result.entrants, (result.second, result.first), strict=False):
            tally = result.tally(name)
            points.append(float(tally.points))
            total = self.tallies.get(name, Tally()) + tally
            if total.territory.denominator > _MAX_DENOMINATOR:
                total = replace(total, territory=round(total.territory, 80))
            self.tallies[name] = total
            if other is not None:
                row = self.crosstable.setdefault(name, {})
                row[other] = row.get(other, 0) + points[-1]
        if pair := self.latest.get(result.key):
            self.latest[result.key] = pair.model_copy(update={"points": points})
