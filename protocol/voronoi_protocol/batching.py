"""The rules for how many points a move may have."""

from .colors import color_of_ply
from .errors import IllegalMove
from .rules import Rules

_ONE_POINT = range(1, 2)


def legal_sizes(rules: Rules, ply: int, white: int, black: int) -> range:
    """Return the legal sizes of the batch at `ply`, given how many points each side has placed."""
    if rules.batches == "single":
        return _ONE_POINT
    least, most = _unrestricted_sizes(rules, ply, white, black)
    if ply == 0:
        least, most = min(least, rules.largest_opening), min(most, rules.largest_opening)
    return range(least, most + 1)


def size_error(rules: Rules, ply: int, white: int, black: int, size: int) -> IllegalMove:
    """Return the error for a batch of an illegal `size`, which says why and names the legal sizes.

    `white` and `black` are the numbers of points that each side has placed before `ply`.
    """
    sizes = legal_sizes(rules, ply, white, black)
    mover = color_of_ply(ply).title()
    if len(sizes) > 1:
        legal = f"{mover} may place {sizes[0]} to {sizes[-1]} points now"
    else:
        legal = f"{mover} must place {sizes[0]} point{'s' * (sizes[0] > 1)} now"
    if size == 0:
        return IllegalMove("empty_batch", f"The batch is empty: {legal}.")
    least, most = _unrestricted_sizes(rules, ply, white, black)
    if least <= size <= most:
        return IllegalMove(
            "opening_restricted",
            f"{legal}, not {size}: the opening on the {rules.arena} is restricted.",
        )
    why = ""
    if size > rules.n - (black if ply % 2 else white):
        why = ": that is more than are left"
    elif ply % 2 and black + size > white:
        why = ": she cannot get ahead of White"
    elif ply % 2 and white == rules.n:
        why = ": White has finished, so she places all that she has left"
    return IllegalMove("wrong_size", f"{legal}, not {size}{why}.")


def _unrestricted_sizes(rules: Rules, ply: int, white: int, black: int) -> tuple[int, int]:
    """Return the least and greatest batch size at `ply`, ignoring the cap on the first batch."""
    batches = rules.batches
    if batches == "single":
        return 1, 1
    if isinstance(batches, tuple):
        return batches[ply], batches[ply]
    if ply % 2:
        behind = white - black
        return (1 if batches == "free" and white < rules.n else behind), behind
    left = rules.n - white
    if isinstance(batches, int):
        return min(batches, left), min(batches, left)
    return 1, left
