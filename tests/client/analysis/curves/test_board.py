from fractions import Fraction
from random import Random

from tests.client.bots.opponents import any_rules, hostile, keypoints, play_out
from voronoi_client.analysis.curves.board import Board
from voronoi_protocol import BLACK, WHITE, Game, Rules


def test_white_leads_in_intervals_by_as_much_as_in_points():
    """Lemma 1."""
    rng = Random(1)
    for _ in range(200):
        game = play_out(any_rules(rng), hostile(rng), hostile(rng))
        while game.ply:
            board = Board(game)
            lead = len(board.intervals(WHITE)) - len(board.intervals(BLACK))
            assert lead == len(game.white) - len(game.black)
            assert sum(each.length for each in board.intervals()) == board.scale
            game.undo()


def test_placing_points_gives_the_board_that_playing_them_does():
    rng = Random(2)
    for _ in range(100):
        game, stranger = Game(any_rules(rng)), hostile(rng)
        board = Board(game)
        while color := game.turn:
            for point in game.play(stranger(game)):
                board.place(point, color)
            assert vars(board) == vars(Board(game))
        positions = [board.position(at, side) for at, side, _ in board.marks]
        assert positions == sorted(game.white + game.black)
        if not game.rules.grid:
            assert [board.position(at) for at in board.keypoints()] == keypoints(game)


def test_a_grid_that_misses_the_keypoints_lends_its_nearest_positions():
    board = Board(Game(Rules("line", 3, grid=10)))
    assert [board.position(at) for at in board.keypoints()] == [Fraction(i, 10) for i in (2, 5, 8)]


def test_only_the_line_has_a_border_interval():
    for arena, borders in (("circle", [False, False]), ("line", [False, True])):
        board = Board(Game(Rules(arena, 2), ["1/4", "1/2"]))
        assert [each.border for each in board.intervals()] == borders
