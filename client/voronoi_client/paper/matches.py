"""Trials in which a built-in bot must get a result against a range of opponents."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random

from voronoi_protocol import BLACK, WHITE, Batch, Color, Game, Rules

from ..analysis import best_last_batch
from ..bots import Bot, make_bot
from .checking import Trials
from .opponents import border_attacker, hostile, play_out

HALF = Fraction(1, 2)


def matches(
    color: Color,
    rules: Callable[[Random], Rules],
    enough: Callable[[Fraction], bool],
    games: int = 400,
    bot: str = "keypoint",
    **options: object,
) -> Trials:
    """`bot` plays `color`, and its share must be `enough`."""

    def trials(rng: Random) -> Iterator[tuple[Game, bool]]:
        for _ in range(games):
            own, rival = make_bot(bot, rng.getrandbits(32), **options), any_opponent(rng)
            white, black = (own, rival) if color == WHITE else (rival, own)
            game = play_out(rules(rng), white, black)
            yield game, enough(game.score()[color == BLACK])

    return trials


def any_opponent(rng: Random) -> Bot:
    """An opponent that, as Black, always finishes with the best last batch."""
    seed = rng.getrandbits(32)
    aimed = [hostile(rng), border_attacker(rng)]
    built_in = [make_bot("keypoint", seed), make_bot("greedy", seed)]
    bot = rng.choice([*aimed, *aimed, *built_in, make_bot("search", seed, nodes=200)])

    def move(game: Game) -> Batch:
        return bot(game) if game.left(WHITE) else best_last_batch(game, 10**18).points

    return move


def wins(share: Fraction) -> bool:
    return share > HALF


def ties(share: Fraction) -> bool:
    return share == HALF


def at_least_ties(share: Fraction) -> bool:
    return share >= HALF
