"""For each arena, the kinds of rules that a bot is checked under, and its partners there."""

from typing import NamedTuple

from voronoi_protocol import Rules

from ..entrants import Entrant
from . import crowding


def _partner(name: str, function: str | None = None, **options: str) -> Entrant:
    bot = f"{crowding.__name__}:{function}" if function else name
    return Entrant(f"{name} (sparring)", bot, options=options)


class Sparring(NamedTuple):
    """`orderly` also plays from the empty board. `crowder` and `search` play only the `thorough`
    kinds, and rules that were announced.
    """

    kinds: list[Rules]
    thorough: list[Rules]
    orderly: Entrant
    crowder: Entrant
    greedy: Entrant = _partner("greedy")
    search: Entrant = _partner("search", nodes="300")


def _batchings(arena: str) -> list[Rules]:
    return [
        Rules(arena, 5),
        Rules(arena, 1),
        Rules(arena, 5, 2),
        Rules(arena, 5, "mirror"),
        Rules(arena, 5, "free"),
        Rules(arena, 4, (1, 1, 2, 1, 1, 2)),
        Rules(arena, 3, 3, free_opening=True),
    ]


def _on_curve(arena: str, full_grid: int) -> Sparring:
    kinds = [
        *_batchings(arena),
        Rules(arena, 5, grid=60),
        Rules(arena, 4, "free", grid=full_grid),  # every position is used
        Rules(arena, 5, touching=True),
        Rules(arena, 4, "free", grid=12, touching=True),
        Rules(arena, 20),
    ]
    return Sparring(kinds, kinds[:1], _partner("keypoint"), _partner("crowder", "move"))


def _on_square() -> Sparring:
    course = Rules("square", 8, grid=1000, spacing="0.066")
    unspaced = Rules("square", 5, spacing=0)
    kinds = [
        *_batchings("square"),
        course,
        unspaced,
        Rules("square", 5, grid=20),  # rounding moves a point by much of the spacing
        Rules("square", 4, "free", grid=2, spacing=0),  # one position to spare
        Rules("square", 7, spacing="1/6"),  # little is left outside the discs
        Rules("square", 20),
    ]
    partners = _partner("lattice", "on_lattice"), _partner("crowder", "hem_in")
    return Sparring(kinds, [kinds[0], course, unspaced], *partners)


SPARRING = {"circle": _on_curve("circle", 8), "line": _on_curve("line", 7), "square": _on_square()}
