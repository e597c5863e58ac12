from fractions import Fraction
from random import Random

import pytest

from tests.client.bots.opponents import play_out
from voronoi_client.bots import BOT_NAMES, InvalidBot, bot_arenas, check_arena, make_bot
from voronoi_client.paper.one_round import clustered, lattices
from voronoi_protocol import Game, InvalidRules, Point, Rules

NAMES = [name for name in BOT_NAMES if "square" in bot_arenas(name)]


def quick(name, seed=1):
    return make_bot(name, seed, **({"nodes": 1500} if name == "search" else {}))


def any_rules(rng):
    while True:
        n = rng.randint(1, 5)
        batches = rng.choice(("single", "mirror", "free", 2, n, [n, n]))
        grid = rng.choice((1, 2, 3, 7, 17, 30, 1000, None, None))
        spacing = rng.choice((0, 0, None, "1/5", "1/4", "1/3", "1/2"))
        try:
            return Rules("square", n, batches, grid=grid, spacing=spacing)
        except InvalidRules:
            continue


def test_every_bot_moves_legally_under_any_rules_and_leaves_the_game_alone():
    rng, players = Random(1), [quick(name) for name in NAMES]
    for _ in range(80):
        game = Game(any_rules(rng))
        while game.turn:
            before = game.moves
            batches = [bot(game) for bot in players]
            assert game.moves == before
            for name, batch in zip(NAMES, batches, strict=True):
                assert game.check(batch) == batch, (name, game.rules, before)
            game.play(rng.choice(batches))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "rules",
    [
        Rules("square", 8, grid=3, spacing=0),
        Rules("square", 13, 5, grid=20, spacing="1/10"),
        Rules("square", 5, spacing="1/5"),
    ],
    ids=str,
)
def test_a_bot_finishes_on_a_crowded_board(name, rules):
    assert len(play_out(rules, quick(name), quick(name, 2)).black) == rules.n


@pytest.mark.parametrize("name", NAMES[:3])
def test_a_seed_fixes_the_game_and_other_seeds_vary_it(name):
    def played(seed):
        return str(play_out(Rules("square", 3), quick(name, seed), quick(name, seed)).moves)

    assert played(1) == played(1)
    assert len({played(seed) for seed in range(4)}) >= 3


def test_keypoint_says_that_it_cannot_play_the_square():
    assert NAMES == ["antipode", "greedy", "random", "search"]
    with pytest.raises(InvalidBot, match=r"keypoint cannot play the square.*antipode, greedy"):
        check_arena("keypoint", "square")
    with pytest.raises(InvalidBot, match="only the circle and the line"):
        make_bot("keypoint")(Game(Rules("square", 2)))
    for spec, arena in ("keypoint", "line"), ("search", "square"), ("mine.py:move", "square"):
        check_arena(spec, arena)


def test_antipode_mirrors_through_the_centre_and_ends_greedily():
    game = play_out(Rules("square", 5, spacing=0), quick("random"), quick("antipode"))
    assert game.black[:-1] == [Point(1 - x, 1 - y) for x, y in game.white[:-1]]
    assert game.score()[1] > Fraction(1, 2)
    last = game.undo()
    assert last == quick("greedy")(game)


def test_antipode_is_greedy_when_the_image_is_too_close():
    game = Game(Rules("square", 3), ["0.51,0.5"])
    assert quick("antipode")(game) == quick("greedy")(game)


@pytest.mark.parametrize("n", [13, 14, 15, 16])
def test_search_wins_the_largest_one_round_games_as_black(n):
    for white in (*lattices(n), clustered(n, Random(n))):
        game = Game(Rules("square", n, n, spacing=0), [white])
        game.play(quick("search")(game))
        assert game.score()[1] > Fraction(1, 2)


@pytest.mark.parametrize("rival", ["greedy", "antipode"])
@pytest.mark.slow
def test_search_takes_most_pairs_from_its_rivals(rival):
    rules, won = Rules("square", 8), 0
    for seed in range(3):
        first = play_out(rules, make_bot("search", seed), quick(rival, seed))
        second = play_out(rules, quick(rival, seed), make_bot("search", seed))
        won += first.score()[0] + second.score()[1] > 1
    assert won >= 2
