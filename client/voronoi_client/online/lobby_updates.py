"""Applying the server's updates to a copy of the lobby."""

from collections.abc import Callable
from typing import TypeVar

from voronoi_protocol.messages import Lobby, LobbyUpdate

_T = TypeVar("_T")


def apply_lobby_update(lobby: Lobby, update: LobbyUpdate) -> Lobby:
    """Return a new lobby with an update's additions, changes and removals applied."""
    return Lobby(
        counts=update.counts,
        players=_merged(lobby.players, update.players, update.players_gone, lambda p: p.name),
        seeks=_merged(lobby.seeks, update.seeks, update.seeks_gone, lambda seek: seek.id),
        games=_merged(lobby.games, update.games, update.games_gone, lambda game: game.id),
    )


def _merged(old: list[_T], new: list[_T], gone: list[str], key: Callable[[_T], str]) -> list[_T]:
    """Merge new entries into old ones by key, and leave out those whose key is in `gone`."""
    return list({key(entry): entry for entry in (*old, *new) if key(entry) not in gone}.values())
