"""Black's best last batch, exactly, in O(n log n).

A point changes only the interval that it falls in. The first in a white interval takes half of
it, and with a second the two take nearly all. One point takes nearly all of White's half of a
bichromatic interval, or of an end of the line. Further points take nothing. No interval gives more
for a later point than for an earlier one, so the largest of these gains make the best batch.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from operator import itemgetter

from voronoi_protocol import BLACK, GROWTH_LIMIT, WHITE, Game

from ..errors import CannotAnalyse
from ..json_form import JsonResult
from .board import require_curve
from .gains import closest_points, final_lead, last_batch_gains
from .packing import PackedArena


@dataclass(frozen=True, slots=True)
class LastBatch(JsonResult):
    """Black's best last batch: `points`, which give her `share` of the arena.

    No batch gives her more than `supremum`, and some come as close to it as she likes.
    """

    _json_properties = ("attained",)

    points: tuple[Fraction, ...]
    share: Fraction
    supremum: Fraction

    @property
    def attained(self) -> bool:
        """Whether this batch reaches the supremum. If not, no batch does."""
        return self.share == self.supremum


def best_last_batch(game: Game, closeness: int = 10**6) -> LastBatch:
    """Return Black's best batch on the circle or the line, once White has placed all his points.

    Where she could always do better by playing closer, she stays about 1/(`closeness` × D) away
    from White, D being the game's denominator. That never costs her a win or a tie.
    """
    if game.turn != BLACK or game.left(WHITE):
        raise CannotAnalyse("The last batch is Black's, once White has placed all his points.")
    require_curve(game.rules)
    size, grid = game.left(BLACK), game.rules.grid
    # Gains differ by at least 1/D, so all her steps together must come to less than that.
    fineness = min(max(closeness, 4 * size), GROWTH_LIMIT)
    arena = PackedArena(game.rules, scale := grid or game.denominator * fineness)
    row = arena.pack_game(game)
    gains = [
        (gain, gap)
        for gap in arena.gaps_border_last(row, 1)
        for gain in last_batch_gains(arena, [gap])[1]
        if gain
    ]
    best = sorted(gains, key=itemgetter(0), reverse=True)[:size]
    points = []
    for (a, b), count in Counter(gap for _, gap in best).items():
        length = (b >> 3) - (a >> 3)
        if count == 1 and length > 1 and not (a | b) & 1:  # alone in a white gap, so in its middle
            points.append(arena.pack((a >> 3) + length // 2, 1))
        else:
            points += closest_points(arena, (a, b), 1)[:count]
    taken = {point >> 3 for point in (*row, *points)}
    spare = (arena.pack(at, 1) for at in range(scale + arena.is_line) if at not in taken)
    points += islice(spare, size - len(points))
    lead = final_lead(arena, row, size)
    # If she could play infinitely close, each of her points would gain its gap's whole length.
    shortfall = 0 if grid else sum((b >> 3) - (a >> 3) - gain for gain, (a, b) in best)
    share, supremum = (Fraction(scale + lead + extra, 2 * scale) for extra in (0, shortfall))
    return LastBatch(tuple(map(arena.position, points)), share, supremum)
