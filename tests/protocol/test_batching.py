from fractions import Fraction

import pytest

from voronoi_protocol import Game, Rules


def sequences(game):
    """Every sequence of batch sizes that finishes the game."""
    if game.turn is None:
        yield [len(batch) for batch in game.moves]
    down = len(game.white) + len(game.black)
    for size in game.batch_sizes:
        game.play([Fraction(down + i, 2 * game.rules.n) for i in range(size)])
        yield from sequences(game)
        game.undo()


@pytest.mark.parametrize(
    ("arena", "free_opening", "counts"),
    [
        ("circle", False, [1, 4, 13, 41, 131, 428]),
        ("line", False, [1, 2, 5, 14, 42, 132]),
        ("line", True, [2, 5, 14, 42, 132, 429]),
    ],
)
def test_free_batches_come_in_catalan_numbers(arena, free_opening, counts):
    games = [Game(Rules(arena, n, "free", free_opening)) for n in range(2, 8)]
    assert [len(list(sequences(game))) for game in games] == counts


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (Rules("line", 2), [[1, 1, 1, 1]]),
        (Rules("circle", 1, "free"), [[1, 1]]),
        (Rules("circle", 1, 3), [[1, 1]]),
        (Rules("circle", 5, 2), [[2, 2, 2, 2, 1, 1]]),
        (Rules("line", 6, 3), [[1, 1, 3, 3, 2, 2]]),
        (Rules("line", 5, 3, free_opening=True), [[3, 3, 2, 2]]),
        (Rules("circle", 3, [2, 1, 1, 2]), [[2, 1, 1, 2]]),
        (Rules("line", 3, "mirror"), [[1] * 6, [1, 1, 2, 2]]),
        (Rules("circle", 3, "mirror"), [[1] * 6, [1, 1, 2, 2], [2, 2, 1, 1]]),
    ],
    ids=str,
)
def test_each_form_of_batches_allows_just_its_sequences(rules, expected):
    assert list(sequences(Game(rules))) == expected


def test_black_must_finish_once_white_has():
    game = Game(Rules("line", 4, "free"), ["0", "1", ["1/8", "2/8", "3/8"]])
    assert game.batch_sizes == range(3, 4)
