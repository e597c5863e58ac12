"""Which arenas a connection has opted in to. A program may predate any but the base ones."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from voronoi_protocol import Refused
from voronoi_protocol.arenas import ARENA_CHOICE, ARENAS, BASE_ARENAS
from voronoi_protocol.errors import quoted


class Arenas(NamedTuple):
    """Those that it can be put in games of, and those that it is shown, which include them."""

    played: frozenset[str] = frozenset(BASE_ARENAS)
    seen: frozenset[str] = frozenset(BASE_ARENAS)

    def adding(self, play: Collection[str] = (), see: Collection[str] = ()) -> "Arenas":
        for arena in (*play, *see):
            check_known(arena)
        return Arenas(self.played.union(play), self.seen.union(play, see))

    def check_played(self, arena: str) -> None:
        if arena not in self.played:
            raise _not_asked_for(arena, "play")

    def check_seen(self, arena: str) -> None:
        if arena not in self.seen:
            raise _not_asked_for(arena, "see")


BASE = Arenas()


def check_known(arena: str) -> None:
    if arena not in ARENAS:
        raise Refused("invalid", f"The arena is {ARENA_CHOICE}, not {quoted(arena)}.")


def in_order(arenas: Collection[str]) -> list[str]:
    return [arena for arena in ARENAS if arena in arenas]


def not_played(name: str, arena: str, only: Iterable[str] = ()) -> Refused:
    """`only` is for a house bot, whose arenas never change."""
    why = f"{name} is online with a program that has not asked to play on the {arena}."
    if listed := " and the ".join(only):
        why = f"{name} cannot play on the {arena}, only on the {listed}."
    return Refused("arena_not_played", why)


def _not_asked_for(arena: str, verb: str) -> Refused:
    return Refused(
        "needs_opt_in",
        f"That is on the {arena}, which this connection has not asked to {verb}. "
        "Upgrade the program, or have it send opt_in.",
    )
