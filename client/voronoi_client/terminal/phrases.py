"""Players' names, the scores of pairs, and changes of rating, in words."""

from collections.abc import Sequence
from fractions import Fraction

from voronoi_protocol import Record
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.contests import GameResult, Tally
from voronoi_protocol.messages import Player, Rated
from voronoi_protocol.messages.parts import DELETED_PREFIX
from voronoi_protocol.numerals import percent


def shown_name(name: str) -> str:
    """Return a player's name for display: unchanged, unless the account has been deleted.

    That gives "Deleted player" and four characters of its placeholder name, to tell two apart.
    """
    if name.startswith(DELETED_PREFIX):
        return f"Deleted player {name.removeprefix(DELETED_PREFIX)[:4]}"
    return name


def display_name(player: Player) -> str:
    """Return a player's name as it is shown, with "(bot)" after a bot's."""
    return shown_name(player.name) + " (bot)" * player.bot


def describe_pair(name: str, games: Sequence[Record]) -> str:
    """Return a sentence that tells the player `name` who won a pair of games, and the score."""
    own = Tally.total(GameResult.of(game).tally(name) for game in games)
    if ARENAS[games[0].rules.arena].scoring == "territory":
        yours, theirs = own.territory / 2, 1 - own.territory / 2
        score = f"{percent(yours)} to {percent(theirs)} in territory over both games"
    else:
        yours = own.wins + Fraction(own.ties, 2)
        theirs = len(games) - yours
        score = f"{float(yours):g} to {float(theirs):g}"
    if yours == theirs:
        return f"The pair is level, {score}."
    return f"You {'win' if yours > theirs else 'lose'} the pair, {score}."


def describe_rating(event: Rated) -> str:
    """Return a sentence on what a pair did to the player's rating, or why it was not rated."""
    result, rating = event.result, event.rating
    pair = f"The pair against {shown_name(result.opponent)}"
    if result.unrated:
        return f"{pair} was not rated. {result.unrated}"
    now = f"{rating.rating:.0f}{', provisional' * rating.provisional}"
    return f"{pair} was rated: {round(result.change):+}. Your {result.arena} rating is {now}."
