import json

import pytest

from voronoi_protocol import InvalidRules, Rules


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"arena": "torus"}, "circle, line or square"),
        ({"arena": ["line"]}, "circle, line or square"),
        *(({"n": n}, "n is a whole number") for n in (0, -1, 2.0, "4", True)),
        *(({"batches": size}, "batches is single") for size in ("double", 0, True, 1.0, None)),
        *(({"batches": sizes}, "for each round") for sizes in ([], [4], [1, 0, 3, 4], [1, "1"])),
        ({"batches": [1, 2, 3, 2]}, "cannot get ahead"),
        ({"batches": [1, 1, 2, 2]}, "each must place n = 4"),
        ({"batches": [2, 2, 2, 2]}, "on the line is at most 1"),
        ({"arena": "circle", "batches": [4, 4]}, "on the circle is at most 3"),
        ({"arena": "circle", "batches": 4}, "on the circle is at most 3"),
        *(({"grid": grid}, "grid is a whole number") for grid in (0, 10.0, 10**18 + 1)),
        ({"grid": 6}, "use at least 7"),
        ({"arena": "circle", "grid": 7}, "use at least 8"),
        ({"touching": 1}, "true or false"),
        ({"free_opening": "yes"}, "true or false"),
    ],
)
def test_rules_that_cannot_be_played_are_refused_with_the_reason(changes, reason):
    with pytest.raises(InvalidRules, match=reason):
        Rules(**{"arena": "line", "n": 4, **changes})


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (Rules("line", 1), "line, n = 1"),
        (Rules("circle", 4, 3), "circle, n = 4, batches of 3"),
        (Rules("line", 4, [4, 4], True), "line, n = 4, batches 4 4, free opening"),
        (Rules("line", 2, "free", False, 3, True), "line, n = 2, free batches, grid 3, touching"),
    ],
)
def test_rules_read_as_words_and_survive_json(rules, words):
    assert str(rules) == words
    assert {Rules.from_dict(json.loads(json.dumps(rules.to_dict())))} == {rules}


@pytest.mark.parametrize("data", [None, [], {"n": 2}, {"arena": "line", "n": 2, "komi": 1}])
def test_missing_or_unknown_rules_are_refused(data):
    with pytest.raises(InvalidRules):
        Rules.from_dict(data)
