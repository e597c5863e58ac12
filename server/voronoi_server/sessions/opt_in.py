"""The arenas that a connection has opted in to. An old client knows only the base ones."""

from collections.abc import Collection
from typing import NamedTuple

from voronoi_protocol import Refused
from voronoi_protocol.arenas import ARENA_CHOICE, ARENAS, BASE_ARENAS
from voronoi_protocol.errors import quoted


class OptedArenas(NamedTuple):
    """The arenas that a connection can play in, and those that it is shown, which include them."""

    played: frozenset[str] = frozenset(BASE_ARENAS)
    seen: frozenset[str] = frozenset(BASE_ARENAS)

    def adding(self, play: Collection[str] = (), see: Collection[str] = ()) -> "OptedArenas":
        """Return a copy with more arenas to play and to see, refusing an unknown one."""
        for arena in (*play, *see):
            check_known(arena)
        return OptedArenas(self.played.union(play), self.seen.union(play, see))

    def check_played(self, arena: str) -> None:
        """Raise `Refused` unless the connection has opted in to playing in an arena."""
        if arena not in self.played:
            raise _needs_opt_in(arena, "play")

    def check_seen(self, arena: str) -> None:
        """Raise `Refused` unless the connection has opted in to seeing an arena."""
        if arena not in self.seen:
            raise _needs_opt_in(arena, "see")


BASE = OptedArenas()


def check_known(arena: str) -> None:
    """Raise `Refused` if there is no arena with a name."""
    if arena not in ARENAS:
        raise Refused("invalid", f"The arena is {ARENA_CHOICE}, not {quoted(arena)}.")


def _needs_opt_in(arena: str, verb: str) -> Refused:
    """Return the refusal for using an arena that the connection has not asked to play or see.

    `verb` says which of the two, for the error's message.
    """
    return Refused(
        "needs_opt_in",
        f"That is on the {arena}, which this connection has not asked to {verb}. "
        "Upgrade the program, or have it send opt_in.",
    )
