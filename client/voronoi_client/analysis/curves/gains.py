"""What a new point gains on the circle or the line, for the bots, the solver and the searches.

A lead is one side's share less the other's, in the units of a `PackedArena`, and a gain is what a
point adds to its side's lead. A point changes only the gap that it falls in. For each end of that
gap that is the opponent's, it gains its distance from the other end. So it gains:

- the gap's whole length, anywhere between two of the opponent's points;
- nearly the whole length, right beside the opponent's point in a bichromatic gap;
- nothing between two points of its own side.
"""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from .packing import Gap, PackedArena, Row


def gain_at(offset: int, gap: Gap, mover: int) -> int:
    """Return how much a point at `offset` adds to the mover's lead, in the arena's integer units.

    The point lies in `gap`, between two neighbouring points, or touches one of them.
    """
    a, b = gap
    gain = (b >> 3) - offset if a & 1 != mover else 0
    return gain + offset - (a >> 3) if b & 1 != mover else gain


def closest_points(arena: PackedArena, gap: Gap, mover: int, step: int = 1) -> list[int]:
    """Return where the mover can play closest to each opposing point at an end of `gap`.

    Each is a point packed as an integer. It touches the opponent's point if it may, and is
    otherwise one `step` away if there is room.
    """
    a, b = gap
    length, points = (b >> 3) - (a >> 3), []
    for end, side in (a, 1), (b, -1):
        if end & 1 == mover:
            continue
        if length and end & 6 == arena.touchable:
            points.append(arena.pack(end >> 3, mover) + 2 * side)
        elif length > step:
            points.append(arena.pack((end >> 3) + side * step, mover))
    return points


def largest_gains(
    arena: PackedArena, gaps: Iterable[Gap], mover: int, step: int, *, may_touch: bool
) -> tuple[int, list[tuple[Gap, range, int]]]:
    """Return the most that one point in any of `gaps` adds to the mover's lead, and where it does.

    Each place is a gap, its best positions among the multiples of `step`, and the side (1 or −1)
    from which the point touches the opponent's, or 0.
    """
    most, places = 0, list[tuple[Gap, range, int]]()
    for gap in gaps:
        a, b = gap
        if (b >> 3) - (a >> 3) < most:  # no point gains more than its gap's length
            continue
        inside = arena.offsets_inside(gap, step)
        if (a ^ b) & 1:
            inside = inside[:1] if a & 1 != mover else inside[-1:]
        options = [(inside, 0)] if inside else []
        for end, side in ((a, 1), (b, -1)) if may_touch and b >> 3 > a >> 3 else ():
            if end & 1 != mover and end & 6 == arena.touchable:
                options.append((range(end >> 3, (end >> 3) + 1), side))
        for offsets, side in options:
            if (gain := gain_at(offsets[0], gap, mover)) > most:
                most, places = gain, []
            if gain == most:
                places.append((gap, offsets, side))
    return most, places


def last_batch_gains(arena: PackedArena, gaps: Iterable[Gap]) -> tuple[int, list[int]]:
    """Return Black's present lead within `gaps`, and what each useful point there would add to it.

    A gap between two of White's points has a gain for her first point and one for her second. A gap
    between the two colours has one gain, and a gap between her own points has none.
    """
    touchable, lead, gains = arena.touchable, 0, []
    for a, b in gaps:
        length = (b >> 3) - (a >> 3)
        if a & b & 1:
            lead += length
        elif not length:
            continue
        elif (a | b) & 1:
            gains.append(length - ((b if a & 1 else a) & 6 != touchable))
        else:
            lead -= length
            steps = (a & 6 != touchable) + (b & 6 != touchable)
            if steps <= length:
                gains += length, length - steps
    return lead, gains


def final_lead(arena: PackedArena, row: Row, size: int) -> int:
    """Return Black's lead after her best last batch of `size` points, which may be 0."""
    lead, gains = last_batch_gains(arena, arena.gaps(row, 1))
    if arena.is_line:  # the mirror images beyond the ends are not really hers
        lead -= (row[0] >> 3) + arena.scale - (row[-1] >> 3)
    return lead + (max(gains) if size == 1 and gains else sum(sorted(gains, reverse=True)[:size]))


def greedy_lead(arena: PackedArena, row: Row, movers: Iterable[int]) -> int:
    """Estimate Black's final lead if each remaining point is placed where it gains most at once.

    `movers` says who places each point (1 for Black). A point between two of the opponent's is
    assumed to go in the middle.
    """
    # The lengths of White's gaps, Black's and the bichromatic ones, negated for a max-heap.
    lead, heaps = 0, ([0], [0], [0])
    inner, ends = arena.inner_and_end_gaps(row, 0)
    for a, b in ends:
        length, is_black = (b >> 3) - (a >> 3), (a | b) & 1
        lead += length // 2 if is_black else -length // 2
        heaps[is_black].append(-length)
    for a, b in inner:
        length = (b >> 3) - (a >> 3)
        if (a ^ b) & 1:
            heaps[2].append(-length)
        else:
            lead += length if a & 1 else -length
            heaps[a & 1].append(-length)
    for heap in heaps:
        heapify(heap)
    mixed = heaps[2]
    for mover in movers:
        theirs = heaps[1 - mover]
        if theirs[0] < mixed[0] or 0 > theirs[0] == mixed[0]:
            gain = heappop(theirs)
            heappush(mixed, gain // 2)
            heappush(mixed, gain // 2)
        elif mixed[0]:
            gain = heappop(mixed)
            heappush(heaps[mover], gain)
        else:
            continue
        lead += -gain if mover else gain
    # The ends of the line count twice, which overshoots on a nearly empty board.
    return max(-arena.scale, min(arena.scale, lead))
