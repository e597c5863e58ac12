"""The arithmetic of contests: openings, pairings, standings and ratings, with no I/O.

Everything is played in pairs: two games from one opening, with colours swapped. A contest's whole
state is its `Schedule` and the `PairResult`s stored so far, so any process can continue it:

    while pairings := due_pairings(schedule, results, withdrawn):
        for pairing in pairings:
            results.append(pairing.walkover() or pairing.result(play_both_games(pairing)))
    table = contest_standings(schedule, results)

The runner that plays bots in processes is in `voronoi_client.contests.offline`.
"""

from ..arenas.arena import Scoring
from .elo import Elo, elo_difference, fit_ratings, pair_counts
from .errors import InvalidContest
from .glicko import Rating, update_rating
from .openings import DEFAULT_RANDOM_PLIES, derive_seed, random_opening
from .pairing import contest_standings, due_pairings
from .results import SCORINGS, GameResult, PairResult, Tally
from .schedule import FORMATS, Format, Pairing, Schedule
from .sprt import Sprt
from .standings import Standing, crosstable, standings

__all__ = [
    "DEFAULT_RANDOM_PLIES",
    "FORMATS",
    "SCORINGS",
    "Elo",
    "Format",
    "GameResult",
    "InvalidContest",
    "PairResult",
    "Pairing",
    "Rating",
    "Schedule",
    "Scoring",
    "Sprt",
    "Standing",
    "Tally",
    "contest_standings",
    "crosstable",
    "derive_seed",
    "due_pairings",
    "elo_difference",
    "fit_ratings",
    "pair_counts",
    "random_opening",
    "standings",
    "update_rating",
]
