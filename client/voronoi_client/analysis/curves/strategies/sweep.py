"""White takes every keypoint in his first batch (the note after Theorem 6, and n = 1).

Each white interval is then 1/n long and each black one shorter, so he cannot lose. On the line he
wins, unless Black may touch: she has one point more than there are inner intervals to break.
"""

from voronoi_protocol import Game, Rules


def allows_sweep(rules: Rules) -> bool:
    """Return whether White may place all his n points in his first batch."""
    return rules.n in Game(rules).batch_sizes
