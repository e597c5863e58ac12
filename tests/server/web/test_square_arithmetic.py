"""The page's square, run in Node, against the Python one."""

from fractions import Fraction
from itertools import product
from random import Random

from tests.server.web.test_arithmetic import as_case, in_node, or_none, pytestmark
from voronoi_protocol import Game, Rules, format_position

__all__ = ["pytestmark"]

VARIANTS = [
    Rules("square", 4, batches, **more)
    for batches in ("single", 4, "mirror", "free", [2, 1, 2, 3])
    for more in ({}, {"grid": 4}, {"grid": 7, "spacing": 0}, {"grid": 20, "spacing": "1/4"})
] + [Rules("square", 50, 25), Rules("square", 12, 6, grid=4, spacing=0)]


def positions(rules, seed):
    """Every position of a random game, the last included."""
    rng, game = Random(seed), Game(rules)
    while game.turn:
        yield game.copy()
        size, batch = rng.choice(game.batch_sizes), []
        scratch = Game(Rules("square", rules.n, grid=rules.grid, spacing=rules.spacing))
        for point in game.white + game.black:
            scratch.play([point])
        while len(batch) < size:
            batch += or_none(scratch.play, [(rng.random(), rng.random())]) or []
        game.play(batch)
    yield game


GAMES = [game for seed, rules in enumerate(VARIANTS) for game in positions(rules, seed)]


def test_sizes_and_shares_agree_whatever_was_scored_before():
    games = GAMES + Random(0).sample(GAMES, 40)
    function = """([rules, moves]) => {
        const game = gameOf(rules, moves);
        const {white, black} = game.territory().shares;
        const sizes = game.left("black") ? game.batchSizes() : [];
        return [sizes, [white, black].map(s => `${s.reduced()}`)];
    }"""
    assert in_node(function, [as_case(game) for game in games]) == [
        [[*game.batch_sizes[:1], *game.batch_sizes[-1:]], [*map(format_position, game.score())]]
        for game in games
    ]


def test_a_point_is_rounded_and_accepted_exactly_as_by_the_server():
    cases, expected = [], []
    for game in (game for game in GAMES if 1 in game.batch_sizes and game.ply):
        (x, y), step = game.white[0], Fraction(1, game.rules.grid)
        gap = game.rules.spacing
        points = [f"{x + gap + k * step / 2},{y}" for k in range(-2, 3)]
        points += [f"{x - gap * 3 / 5},{y + gap * 4 / 5}", f"{x},{y}", f"{step / 2} {3 * step / 2}"]
        points += ["(1, 0)", "[25 %; 1 / 3]", "-5e-7,1.0000005", "-6e-7,0", "0,2", "1/2", "1/2+,0"]
        for point in points:
            cases.append([*as_case(game), point])
            placed = or_none(game.check, [point])
            expected.append(placed and format_position(placed[0]))
    function = """([rules, moves, text]) => orNull(() => {
        const game = gameOf(rules, moves);
        return write(game.validate(game.arena.parse(text, 1)[0], []));
    })"""
    assert in_node(function, cases) == expected
    assert 0.2 < expected.count(None) / len(expected) < 0.8


def test_a_line_of_points_pairs_its_numbers_up():
    lines = {
        "0.25, 0.5": ["1/4,1/2"],
        "0,25 0,5": ["1/4,1/2"],
        "0,25; 1": ["1/4,1"],
        "0,0 0,1": ["0,0", "0,1"],
        "(0.1, 0.2), (1/3,1)": ["1/10,1/5", "1/3,1"],
        "0.1,0.2 0.3": None,
        " ": [],
    }
    function = "(line) => orNull(() => position.parsePoints(line, 3).map(write))"
    assert in_node(function, list(lines)) == list(lines.values())


def test_a_point_in_a_disc_slides_to_the_nearest_legal_position():
    games = [game for game in GAMES if game.rules.grid == 20 and 1 in game.batch_sizes]
    sites = list(product(range(21), repeat=2))
    cases, gaps = [], []
    for game in games:
        taken = [(int(20 * x), int(20 * y)) for x, y in game.white + game.black]
        free = [site for site in sites if all(squared(site, other) >= 25 for other in taken)]
        for wanted in Random(game.ply).sample(sites, 20) + taken:
            cases.append([*as_case(game), wanted])
            gaps.append(min(squared(wanted, site) for site in free))
    function = """([rules, moves, [x, y]]) => {
        const game = gameOf(rules, moves);
        const wanted = position.readPosition(`${x}/20,${y}/20`);
        const found = game.validate(game.arena.nearestLegal(game, wanted, [], 0), []);
        return Number(game.arena.squaredDistance(wanted, found).times(400).floor());
    }"""
    assert in_node(function, cases) == gaps
    assert sum(map(bool, gaps)) > 100


def squared(a, b):
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2
