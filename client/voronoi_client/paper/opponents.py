"""Opponents that attack a strategy's weak spots. They share no code with the strategies."""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from random import Random

from voronoi_protocol import BLACK, GROWTH_LIMIT, WHITE, Beside, Game, IllegalMove, Rules

from ..bots import Bot

_Aim = Callable[[Game, list[Fraction]], Fraction]
"""A function that proposes a point, legal or not, to follow the start of a batch."""


def keypoints(game: Game) -> list[Fraction]:
    """Return the paper's n evenly spaced keypoints for a game (Definitions 5 and 7)."""
    n = game.rules.n
    if game.rules.arena == "line":
        return [Fraction(2 * i + 1, 2 * n) for i in range(n)]
    origin = game.white[0] if game.white else 0
    return [(origin + Fraction(i, n)) % 1 for i in range(n)]


def hostile(rng: Random) -> Bot:
    """Return a bot that plays on or extremely close to keypoints, ends and other points."""
    return _bot_from_aim(_aim_at_weak_spots(rng), rng)


def border_attacker(rng: Random) -> Bot:
    """Return a bot that takes both ends of the line, and plays between its opponent's points.

    Its only interval is then the one made of the two ends, which is the rarest case of every
    strategy for the line.
    """
    fallback = _aim_at_weak_spots(rng)

    def aim(game: Game, batch: list[Fraction]) -> Fraction:
        """Propose a point outside an opponent's outermost one, or inside one of their intervals."""
        theirs = set(game.black if game.turn == WHITE else game.white)
        down = sorted(game.white + game.black + batch)
        if not theirs or rng.random() < 0.1:
            return fallback(game, batch)
        ends = [(at, end) for at, end in ((down[0], 0), (down[-1], 1)) if at in theirs]
        gaps = [(a, b) for a, b in pairwise(down) if a in theirs and b in theirs]
        if not ends and not gaps:
            return rng.choice(keypoints(game))
        start, end = rng.choice(ends + gaps)
        if rng.random() < 0.5:
            return (start + end) / 2
        parts = game.rules.grid or game.denominator * rng.choice((2, GROWTH_LIMIT))
        return start + Fraction(1 if end > start else -1, parts)

    return _bot_from_aim(aim, rng)


def play_out(rules: Rules, white: Bot, black: Bot) -> Game:
    """Play a whole game between two bots, and return it."""
    game, players = Game(rules), {WHITE: white, BLACK: black}
    while game.turn:
        game.play(players[game.turn](game))
    return game


def _aim_at_weak_spots(rng: Random) -> _Aim:
    """Return a function that proposes points on or beside keypoints, ends and other points."""
    keypoint_chance = rng.choice((0.2, 0.6, 0.9))

    def aim(game: Game, batch: list[Fraction]) -> Fraction:
        """Propose a point on or just beside a keypoint, an end or a point already placed."""
        keys, grid = keypoints(game), game.rules.grid
        if grid and rng.random() < 0.3:
            return Fraction(rng.randrange(grid + 1), grid)
        if rng.random() < keypoint_chance:
            return rng.choice(keys)
        ends = [Fraction(0), Fraction(1)]
        if rng.random() < 0.15:
            return rng.choice(ends)
        down = game.white + game.black + batch
        target = rng.choice(rng.choice((keys, [keys[0], keys[-1]], ends, down or keys)))
        if game.rules.touching and rng.random() < 0.5:
            return Beside(target, rng.choice((-1, 1)))
        parts = rng.choice((game.denominator * GROWTH_LIMIT, 2 * game.denominator, 14 * len(keys)))
        return target + Fraction(rng.choice((-1, 1)), grid or parts)

    return aim


def _bot_from_aim(aim: _Aim, rng: Random) -> Bot:
    """Return a bot that builds a batch of random size from the legal points that `aim` proposes."""

    def move(game: Game) -> list[Fraction]:
        """Return a batch of a random legal size, asking `aim` for points until enough are legal."""
        size = rng.choice(game.batch_sizes)
        batch: list[Fraction] = []
        while len(batch) < size:
            point = aim(game, batch)
            if _is_legal_start(game, [*batch, point], size):
                batch.append(point)
        return batch

    return move


def _is_legal_start(game: Game, points: list[Fraction], size: int) -> bool:
    """Return whether `points` are a legal start for a batch of `size` points.

    The batch is filled up with empty strings and validated. Points are checked in order, so the
    start is legal if the only error is that an empty string is unreadable.
    """
    try:
        game.check([*points, *[""] * (size - len(points))])
    except IllegalMove as error:
        return error.code == "unreadable"
    return True
