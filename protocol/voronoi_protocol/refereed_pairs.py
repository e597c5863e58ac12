"""Scoring a pair of online games, for a tournament's standings and for ratings."""

from collections.abc import Sequence

from .arenas import ARENAS
from .contests import GameResult, Pairing, PairResult
from .messages import GameSummary
from .positions import parse_position


def nobody_came(pair: Sequence[GameSummary]) -> bool:
    """Return whether both games of a pair were forfeited, one by each player."""
    forfeits = [game for game in pair if game.reason == "forfeit"]
    return len(forfeits) == 2 and forfeits[0].winner == forfeits[1].winner


def pair_result(pairing: Pairing, games: Sequence[GameSummary]) -> PairResult:
    """Return the result of a pairing, from the summaries of its games in the order played.

    The names are the pairing's, since a game shows a deleted player under another name.
    """
    sides = pairing.entrants, pairing.entrants[::-1]
    results = [_game_result(game, *names) for game, names in zip(games, sides, strict=False)]
    if nobody_came(games):
        results = [GameResult(game.white, game.black, None) for game in results]
    return pairing.result(results)


def share_won(name: str, games: Sequence[GameSummary]) -> float:
    """Return the score of `name` in a pair of games, scaled to run from 0 to 1.

    The arena says whether the games count one by one, or by their total territory.
    """
    first = games[0]
    scoring = ARENAS[first.rules.arena].scoring
    pairing = Pairing(1, 1, 1, first.white.name, first.black.name, scoring=scoring)
    return pair_result(pairing, games).half_points(name) / 4


def _game_result(game: GameSummary, white: str, black: str) -> GameResult:
    """Convert a game's summary to a `GameResult` between the players of the given names."""
    score = None
    if game.score:
        share = parse_position(game.score.white, max_digits=len(game.score.white))
        score = share, 1 - share
    return GameResult(white, black, game.winner, score).shortened()
