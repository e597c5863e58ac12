import random
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from voronoi_client.analysis import CannotAnalyse, Diagram
from voronoi_client.bots import load_bot, make_bot
from voronoi_protocol import BLACK, Game, IllegalMove, Rules

EXAMPLE = Path(__file__).parents[4] / "examples" / "square_bot.py"
QUARTERS = ["1/4,1/4", "1/4,3/4", "3/4,1/4", "3/4,3/4"]


def midgame(seed, **rules):
    game, bot = Game(Rules("square", 6, **rules)), make_bot("random", seed)
    for _ in range(1 + seed % 10):
        game.play(bot(game))
    return game


@pytest.mark.parametrize(
    ("white", "point", "gain"),
    [(QUARTERS, (0.5, 0.296), 0.136083), (["1/4,1/2", "3/4,1/2"], (0.66825, 0.616), 0.254767)],
)
def test_the_gains_are_those_of_fekete_and_meijer(white, point, gain):
    diagram = Diagram(Game(Rules("square", len(white), len(white), spacing=0), [white]))
    assert diagram.gain(point) == pytest.approx(gain, abs=1e-6)
    assert diagram.best_points()[0].gain > 1 / (2 * len(white))  # which is what wins


@pytest.mark.parametrize("rules", [{}, {"spacing": 0}, {"grid": 12, "spacing": "1/6"}], ids=str)
def test_estimates_and_legality_agree_with_the_rules(rules):
    for seed in range(20):
        game, rng = midgame(seed, **rules), Random(seed)
        diagram, side = Diagram(game), game.turn == BLACK
        before = game.score()[side]
        assert diagram.share() == pytest.approx(before)
        assert sum(cell.area for cell in diagram.cells) == pytest.approx(1)
        for point in [(rng.random(), rng.random()) for _ in range(8)] + game.white[:1]:
            assert diagram.is_legal(point) == game.is_legal([point])
            if diagram.is_legal(point):
                game.play([point])
                assert diagram.gain(point) == pytest.approx(game.score()[side] - before, abs=1e-9)
                game.undo()


def test_a_cell_is_a_polygon():
    diagram = Diagram(Game(Rules("square", 2), ["1/4,1/2"]))
    cell = diagram.cell("3/4,1/2")
    assert sorted(cell.corners) == [(0.5, 0), (0.5, 1), (1, 0), (1, 1)]
    assert (cell.color, cell.area, len(diagram.cells)) == (BLACK, 0.5, 1)
    with pytest.raises(IllegalMove):
        diagram.place("0.26,0.5")
    with pytest.raises(CannotAnalyse, match="not the line"):
        Diagram(Game(Rules("line", 2)))


def test_the_example_beats_random_play_singly_and_in_batches():
    random.seed(1)
    for batches in ("single", 2):
        game = Game(Rules("square", 6, batches))
        players = load_bot(f"{EXAMPLE}:move"), make_bot("random", 1)
        while game.turn:
            game.play(players[game.ply % 2](game))
        assert game.score()[0] > Fraction(1, 2)
