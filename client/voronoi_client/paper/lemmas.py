"""Trials of the paper's claims about positions and counting, rather than about who wins."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb
from random import Random

from voronoi_protocol import BLACK, WHITE, Color, Game, Rules
from voronoi_protocol.arenas import CURVE_ARENAS

from ..analysis import Interval, describe
from ..bots import make_bot
from .opponents import hostile, keypoints, play_out
from .schedules import paper_rules

_GAMES = 300


def catalan(rng: Random) -> Iterator[tuple[Game, bool]]:
    """Test that the number of legal sequences of batch sizes is as section 2 counts it."""
    for n in range(2, 8):
        for arena, count in (("circle", _catalan_number(n) - 1), ("line", _catalan_number(n - 1))):
            games = list(_every_schedule(Game(Rules(arena, n, "free"))))
            yield from ((game, len(games) == count) for game in games)


def lemma_1(rng: Random) -> Iterator[tuple[Game, bool]]:
    """Test Lemma 1 in random games: a side leads in intervals by as many as it does in points.

    A side's interval is an arc between two neighbouring points that are both its own.
    """

    def holds(game: Game) -> bool:
        """Return whether White leads in one-colour intervals by as many as he does in points."""
        lead = len(_intervals(game, WHITE)) - len(_intervals(game, BLACK))
        return lead == len(game.white) - len(game.black)

    for _ in range(_GAMES):
        rules = paper_rules(rng, rng.choice(CURVE_ARENAS))
        game = play_out(rules, hostile(rng), hostile(rng))
        yield game, all(map(holds, _each_ply(game)))


def lemma_2(rng: Random) -> Iterator[tuple[Game, bool]]:
    """Test Lemma 2 in random games, yielding each game that meets its conditions and a verdict.

    If all n keypoints are taken, Black has placed fewer points, and White's only interval is not
    between keypoints, then a white and a black point are neighbours on keypoints.
    """

    def applies(game: Game) -> bool:
        """Return whether a position meets the conditions of the paper's Lemma 2.

        All keypoints are taken, Black has placed fewer points, and White has just one interval
        between two of his points, which are not both on keypoints.
        """
        whites = _intervals(game, WHITE)
        covered = set(keypoints(game)) <= {*game.white, *game.black}
        behind = len(game.black) < len(game.white)
        return covered and behind and len(whites) == 1 and not whites[0].key

    for _ in range(_GAMES):
        rules = Rules(rng.choice(CURVE_ARENAS), rng.randint(2, 7))
        game = play_out(rules, hostile(rng), make_bot("keypoint", rng.getrandbits(32)))
        if met := list(filter(applies, _each_ply(game))):
            yield game, all(any(each.key for each in _intervals(at, None)) for at in met)


def lemma_3(rng: Random) -> Iterator[tuple[Game, bool]]:
    """Test Lemma 3 in random games on the circle, with Black playing the paper's strategy.

    Before her last point, no two neighbouring white points are both on the evenly spaced keypoints.
    """
    for game in _before_last_point(rng):
        yield game, not any(each.key for each in _intervals(game, WHITE))


def lemma_4(rng: Random) -> Iterator[tuple[Game, bool]]:
    """Test Lemma 4 in random games on the circle, with Black playing the paper's strategy.

    Before her last point, any two neighbouring black points are on the evenly spaced keypoints.
    """
    for game in _before_last_point(rng):
        yield game, all(each.key for each in _intervals(game, BLACK))


def every_keypoint(rng: Random) -> Iterator[tuple[Game, bool]]:
    """Test that a side with n evenly spaced points cannot lose.

    The other side plays right beside those points, or splits their intervals.
    """
    for _ in range(_GAMES):
        n, side = rng.randint(1, 7), rng.randrange(2)
        keys = keypoints(Game(Rules("line", n)))
        offsets = (Fraction(1, 10**18), Fraction(1, 6 * n), Fraction(1, 2 * n))
        pool = {(key + sign * offset) % 1 for key in keys for offset in offsets for sign in (1, -1)}
        others = rng.sample(sorted(pool), n)
        rules = Rules(rng.choice(CURVE_ARENAS), n, n, free_opening=True)
        game = Game(rules, [others, keys] if side else [keys, others])
        yield game, game.score()[side] >= Fraction(1, 2)


def _before_last_point(rng: Random) -> Iterator[Game]:
    """Yield random games on the circle, stopped just before Black's last point.

    She has played the paper's strategy.
    """
    for _ in range(_GAMES):
        black = make_bot("keypoint", rng.getrandbits(32))
        game = play_out(Rules("circle", rng.randint(2, 7)), hostile(rng), black)
        game.undo()
        yield game


def _intervals(game: Game, color: Color | None) -> list[Interval]:
    """Return the arcs between neighbouring points of `color`, or of both colours if it is None."""
    return [each for each in describe(game).intervals if each.color == color]


def _each_ply(game: Game) -> Iterator[Game]:
    """Yield the game as it stood after each of its moves."""
    return (Game(game.rules, game.moves[: ply + 1]) for ply in range(game.ply))


def _catalan_number(n: int) -> int:
    return comb(2 * n, n) // (n + 1)


def _every_schedule(game: Game) -> Iterator[Game]:
    """Yield one finished game for each sequence of batch sizes that can complete `game`."""
    if game.turn is None:
        yield game.copy()
    down = len(game.white) + len(game.black)
    for size in game.batch_sizes:
        game.play([Fraction(down + i, 2 * game.rules.n) for i in range(size)])
        yield from _every_schedule(game)
        game.undo()
