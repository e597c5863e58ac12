"""Queries about players and past games, shared by the WebSocket and HTTP."""

from voronoi_protocol.messages import (
    GetHistory,
    GetLeaderboard,
    GetProfile,
    History,
    Leaderboard,
    Profile,
)

from ..node import Node
from ..sessions.opt_in import OptedArenas, check_known
from ..storage import ratings


class PlayerQueries:
    def __init__(self, node: Node) -> None:
        self._db, self._accounts, self._presence = node.db, node.accounts, node.presence

    async def history(self, arenas: OptedArenas, request: GetHistory) -> History:
        """Return a page of a player's games in the visible arenas, newest first."""
        account = await self._accounts.get(request.player)
        found, more = await self._accounts.history(
            account, arenas.seen, request.before, request.limit
        )
        return History(player=account.player, games=found, next=more)

    async def profile(self, arenas: OptedArenas, request: GetProfile) -> Profile:
        """Return a player's ratings in the visible arenas, and whether they are online."""
        account = await self._accounts.get(request.player)
        rated = await ratings.of_player(self._db, account.name)
        return Profile(
            player=account.player,
            online=self._presence.find(account.name) is not None,
            created_at=account.created_at,
            ratings=[rating for rating in rated if rating.arena in arenas.seen],
        )

    async def leaderboard(self, request: GetLeaderboard) -> Leaderboard:
        """Return the highest ratings in an arena."""
        check_known(request.arena)
        leaders = await ratings.leaders(self._db, request.arena, request.limit)
        return Leaderboard(arena=request.arena, ratings=leaders)
