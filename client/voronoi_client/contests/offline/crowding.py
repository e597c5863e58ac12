"""A sparring partner whose points are too close to the other side's for a float to tell apart."""

from fractions import Fraction

from voronoi_protocol import WHITE, Game

from ...bots import make_bot

_HAIRS = Fraction(1, 10**19), Fraction(1, 10**18)  # on a coarse board the first is too fine


def move(game: Game) -> list[Fraction]:
    batch = make_bot("greedy", game.ply)(game)
    theirs = game.black if game.turn == WHITE else game.white
    hairs = [Fraction(1, game.rules.grid)] if game.rules.grid else _HAIRS
    near = [point + side * hair for hair in hairs for point in theirs for side in (1, -1)]
    for index in range(len(batch)):
        tries = ([*batch[:index], point, *batch[index + 1 :]] for point in near)
        batch = next(filter(game.is_legal, tries), batch)
    return batch
