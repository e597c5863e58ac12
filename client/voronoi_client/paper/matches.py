"""Trials in which a built-in bot must get a result against a range of opponents."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random

from voronoi_protocol import BLACK, WHITE, Batch, Color, Game, Rules

from ..analysis import best_last_batch
from ..analysis.evaluation import HALF
from ..bots import Bot, make_bot
from .checking import Trials
from .opponents import border_attacker, hostile, play_out


def matches(
    color: Color,
    rules: Callable[[Random], Rules],
    is_enough: Callable[[Fraction], bool],
    games: int = 400,
    bot: str = "keypoint",
    **options: object,
) -> Trials:
    """Return a test of a claim, in which `bot` plays `color` in games with random rules and rivals.

    The test yields each game, and whether the bot's final share `is_enough`.
    """

    def trials(rng: Random) -> Iterator[tuple[Game, bool]]:
        """Yield games of the bot against random opponents, and whether its share sufficed."""
        for _ in range(games):
            own, rival = make_bot(bot, rng.getrandbits(32), **options), any_opponent(rng)
            white, black = (own, rival) if color == WHITE else (rival, own)
            game = play_out(rules(rng), white, black)
            yield game, is_enough(game.score()[color == BLACK])

    return trials


def any_opponent(rng: Random) -> Bot:
    """Return a random opponent to test a strategy on: a built-in bot, or one aimed at weak spots.

    As Black, it ends with the best possible last batch.
    """
    seed = rng.getrandbits(32)
    aimed = [hostile(rng), border_attacker(rng)]
    built_in = [make_bot("keypoint", seed), make_bot("greedy", seed)]
    bot = rng.choice([*aimed, *aimed, *built_in, make_bot("search", seed, nodes=200)])

    def move(game: Game) -> Batch:
        """Return the chosen bot's batch, or the best last batch once White has finished."""
        return bot(game) if game.left(WHITE) else best_last_batch(game, 10**18).points

    return move


def wins(share: Fraction) -> bool:
    return share > HALF


def ties(share: Fraction) -> bool:
    return share == HALF


def at_least_ties(share: Fraction) -> bool:
    return share >= HALF
