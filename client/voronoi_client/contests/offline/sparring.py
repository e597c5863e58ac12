"""For each arena, the rules that `voronoi check` tries a bot under, and its opponents there."""

from typing import NamedTuple

from voronoi_protocol import Rules

from ..entrants import Entrant
from . import crowding


def _partner(name: str, function: str | None = None, **options: str) -> Entrant:
    """Return an opponent to test a user's bot against: the built-in bot `name`, or a `function`.

    The function is one of the module `crowding`, whose bots play awkward positions.
    """
    bot = f"{crowding.__name__}:{function}" if function else name
    return Entrant(f"{name} (sparring)", bot, options=options)


class Sparring(NamedTuple):
    """One arena's `kinds` of rules to check a bot under, and four opponents.

    `greedy` and `orderly` play every kind, and `orderly` starts from the empty board. `crowder` and
    `search` play only the `thorough` kinds, and rules that were given on the command line.
    """

    kinds: list[Rules]
    thorough: list[Rules]
    orderly: Entrant
    crowder: Entrant
    greedy: Entrant = _partner("greedy")
    search: Entrant = _partner("search", nodes="300")


def _rules_for_each_batching(arena: str) -> list[Rules]:
    """List small games on an arena that cover every way of placing points in batches."""
    return [
        Rules(arena, 5),
        Rules(arena, 1),
        Rules(arena, 5, 2),
        Rules(arena, 5, "mirror"),
        Rules(arena, 5, "free"),
        Rules(arena, 4, (1, 1, 2, 1, 1, 2)),
        Rules(arena, 3, 3, free_opening=True),
    ]


def _for_curve(arena: str, full_grid: int) -> Sparring:
    """Return the rules and opponents with which a user's bot is tested on the circle or the line.

    `full_grid` is the `grid` setting that gives this arena exactly eight positions.
    """
    kinds = [
        *_rules_for_each_batching(arena),
        Rules(arena, 5, grid=60),
        Rules(arena, 4, "free", grid=full_grid),  # every position is used
        Rules(arena, 5, touching=True),
        Rules(arena, 4, "free", grid=12, touching=True),
        Rules(arena, 20),
    ]
    return Sparring(kinds, kinds[:1], _partner("keypoint"), _partner("crowder", "crowd_on_curve"))


def _for_square() -> Sparring:
    """Return the rules and opponents that check a bot on the square."""
    course = Rules("square", 8, grid=1000, spacing="0.066")
    unspaced = Rules("square", 5, spacing=0)
    kinds = [
        *_rules_for_each_batching("square"),
        course,
        unspaced,
        Rules("square", 5, grid=20),  # rounding moves a point by much of the spacing
        Rules("square", 4, "free", grid=2, spacing=0),  # one position to spare
        Rules("square", 7, spacing="1/6"),  # little is left outside the discs
        Rules("square", 20),
    ]
    partners = _partner("lattice", "play_lattice"), _partner("crowder", "crowd_on_square")
    return Sparring(kinds, [kinds[0], course, unspaced], *partners)


SPARRING = {
    "circle": _for_curve("circle", 8),
    "line": _for_curve("line", 7),
    "square": _for_square(),
}
