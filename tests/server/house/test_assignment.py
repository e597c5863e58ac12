from collections import Counter

from voronoi_server.house.assignment import falls_to

GAMES = [f"game{k}" for k in range(300)]


def thinkers(nodes):
    return [[n for n in nodes if falls_to(n, set(nodes) - {n}, game)] for game in GAMES]


def test_each_game_falls_to_one_node_and_each_node_gets_a_part():
    counts = Counter(node for [node] in thinkers("abc"))
    assert counts.keys() == set("abc") and min(counts.values()) > 70


def test_only_the_games_of_a_lost_node_move():
    assert all(old in (new, ["c"]) for old, new in zip(*map(thinkers, ("abc", "ab")), strict=True))
    assert thinkers("a") == [["a"]] * len(GAMES)
