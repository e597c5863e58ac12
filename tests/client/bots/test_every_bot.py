from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import pytest

from tests.client.bots.opponents import ARENAS, any_rules, hostile, play_out
from voronoi_client import bots
from voronoi_client.bots import BOT_NAMES
from voronoi_protocol import BLACK, WHITE, Beside, Game, IllegalMove, Rules, side_of


def make_bot(name, seed=None):
    return bots.make_bot(name, seed, **({"nodes": 150} if name == "search" else {}))


@pytest.mark.slow
def test_every_bot_moves_legally_from_any_position_and_leaves_the_game_alone():
    rng, touched, filled = Random(1), 0, 0
    players = {name: make_bot(name, seed=1) for name in BOT_NAMES}
    for _ in range(500):
        game, stranger = Game(any_rules(rng)), hostile(rng)
        while game.turn:
            before = game.moves
            batches = {name: bot(game) for name, bot in players.items()}
            assert game.moves == before
            for name, batch in batches.items():
                assert game.is_legal(batch), (name, game.rules, before, batch)
            game.play(stranger(game) if rng.random() < 0.6 else rng.choice([*batches.values()]))
        touched += any(map(side_of, game.white + game.black))
        filled += game.rules.grid == 2 * game.rules.n - (game.rules.arena == "line")
    assert touched > 50
    assert filled > 20


def test_keypoint_at_most_doubles_the_denominator_even_off_its_strategy():
    rng, bot = Random(2), make_bot("keypoint", seed=2)
    for _ in range(150):
        game, stranger = Game(Rules(rng.choice(ARENAS), rng.randint(1, 6))), hostile(rng)
        while game.turn:
            if game.turn == BLACK:
                assert 2 * game.denominator % bot(game)[0].denominator == 0
            game.play(stranger(game))


@pytest.mark.parametrize("name", BOT_NAMES)
@pytest.mark.parametrize("arena", ARENAS)
def test_a_seed_fixes_the_game_and_other_seeds_vary_it(name, arena):
    def played(seed):
        return str(play_out(Rules(arena, 5), make_bot(name, seed), make_bot(name, seed)).moves)

    assert played(1) == played(1)
    assert len({played(seed) for seed in range(6)}) >= 5


@pytest.mark.parametrize("name", BOT_NAMES)
def test_a_bot_fills_a_grid_of_two_hundred(name):
    game = play_out(Rules("circle", 100, "free", grid=200), make_bot(name, 1), make_bot(name, 2))
    assert sorted(game.white + game.black) == [Fraction(i, 200) for i in range(200)]


@pytest.mark.parametrize("name", BOT_NAMES)
def test_a_bot_has_no_move_in_a_finished_game(name):
    with pytest.raises(IllegalMove) as refusal:
        make_bot(name)(Game(Rules("line", 1), ["0", "1"]))
    assert refusal.value.code == "game_over"


def test_one_bot_wins_many_games_at_once_from_several_threads():
    black = make_bot("keypoint", seed=3)

    def winner(seed):
        return play_out(Rules(ARENAS[seed % 2], 12, "free"), hostile(Random(seed)), black).winner

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(winner, range(32))) == {BLACK}


@pytest.mark.parametrize("name", ["greedy", "random"])
@pytest.mark.parametrize(("n", "parts"), [(5, 100), (6, 1000)])
def test_the_newcomers_bots_play_short_decimals_however_fine_the_opponent_is(name, n, parts):
    for seed in range(10):
        game = play_out(Rules(ARENAS[seed % 2], n), hostile(Random(seed)), make_bot(name, seed))
        assert all(parts % point.denominator == 0 for point in game.black)


def test_greedy_takes_as_much_as_any_point_open_to_it():
    rng, greedy = Random(4), make_bot("greedy", seed=4)

    def share_after(game, point):
        own = game.turn != WHITE
        game.play([point])
        share = game.score()[own]
        game.undo()
        return share

    for _ in range(60):
        grid = rng.choice((None, 8, 9, 24))
        rules = Rules(rng.choice(ARENAS), 4, grid=grid, touching=rng.random() < 0.5)
        game, stranger = Game(rules), hostile(rng)
        plain = [Fraction(i, grid or 100) for i in range((grid or 100) + 1)]
        while game.turn:
            touches = [Beside(at, side) for at in game.white + game.black for side in (1, -1)]
            best = max(share_after(game, at) for at in plain + touches if game.is_legal([at]))
            assert share_after(game, greedy(game)[0]) == best, (rules, game.moves)
            game.play(stranger(game))


@pytest.mark.parametrize("touching", [False, True])
def test_antipode_as_black_ties_every_single_point_game_on_the_circle(touching):
    rng = Random(5)
    for seed in range(60):
        rules = Rules("circle", rng.randint(1, 7), touching=touching)
        game = play_out(rules, hostile(rng), make_bot("antipode", seed))
        assert game.score() == (Fraction(1, 2), Fraction(1, 2)), game.moves


def test_antipode_mirrors_a_whole_batch_on_the_line():
    game = Game(Rules("line", 4, "free"), ["1/10", "9/10", ["1/3", "1"]])
    assert sorted(make_bot("antipode", seed=1)(game)) == [0, Fraction(2, 3)]
