from collections import Counter

from voronoi_server.house.assignment import is_assigned_to

GAMES = [f"game{k}" for k in range(300)]


def assignees(nodes):
    return [[n for n in nodes if is_assigned_to(n, set(nodes) - {n}, game)] for game in GAMES]


def test_each_game_is_assigned_to_one_node_and_each_node_gets_a_part():
    counts = Counter(node for [node] in assignees("abc"))
    assert counts.keys() == set("abc") and min(counts.values()) > 70


def test_only_the_games_of_a_lost_node_move():
    assert all(old in (new, ["c"]) for old, new in zip(*map(assignees, ("abc", "ab")), strict=True))
    assert assignees("a") == [["a"]] * len(GAMES)
