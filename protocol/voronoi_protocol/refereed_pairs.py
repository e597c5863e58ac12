"""What a pair that a server refereed is worth in a tournament's table, and to a rating."""

from collections.abc import Sequence

from .arenas import ARENAS
from .contests import GameResult, Pairing, PairResult
from .messages import GameSummary
from .positions import parse_position


def nobody_came(pair: Sequence[GameSummary]) -> bool:
    """Both games were forfeited by the same colour, which is once by each player."""
    forfeits = [game for game in pair if game.reason == "forfeit"]
    return len(forfeits) == 2 and forfeits[0].winner == forfeits[1].winner


def pair_result(pairing: Pairing, games: Sequence[GameSummary]) -> PairResult:
    """It goes by the pairing's names, since a deleted player is renamed in games."""
    sides = pairing.entrants, pairing.entrants[::-1]
    results = [_result(game, *names) for game, names in zip(games, sides, strict=False)]
    if nobody_came(games):  # so nobody wins
        results = [GameResult(game.white, game.black, None) for game in results]
    return pairing.result(results)


def share_won(name: str, games: Sequence[GameSummary]) -> float:
    """The part of a pair's points that `name` took, from 0 to 1, as its arena scores pairs."""
    first = games[0]
    scoring = ARENAS[first.rules.arena].scoring
    pairing = Pairing(1, 1, 1, first.white.name, first.black.name, scoring=scoring)
    return pair_result(pairing, games).half_points(name) / 4


def _result(game: GameSummary, white: str, black: str) -> GameResult:
    score = None
    if game.score:
        share = parse_position(game.score.white, max_digits=len(game.score.white))
        score = share, 1 - share
    return GameResult(white, black, game.winner, score).shortened()
