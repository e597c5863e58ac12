"""Questions about players and past games, answered the same over the WebSocket and over HTTP."""

from voronoi_protocol.messages import (
    GetHistory,
    GetLeaderboard,
    GetProfile,
    History,
    Leaderboard,
    Profile,
)

from ..node import Node
from ..sessions.arenas import Arenas, check_known
from ..storage import ratings


class PlayerQueries:
    def __init__(self, node: Node) -> None:
        self._db, self._accounts, self._presence = node.db, node.accounts, node.presence

    async def history(self, arenas: Arenas, request: GetHistory) -> History:
        account = await self._accounts.named(request.player)
        found, more = await self._accounts.history(
            account, arenas.seen, request.before, request.limit
        )
        return History(player=account.player, games=found, next=more)

    async def profile(self, arenas: Arenas, request: GetProfile) -> Profile:
        account = await self._accounts.named(request.player)
        rated = await ratings.of_player(self._db, account.name)
        return Profile(
            player=account.player,
            online=self._presence.find(account.name) is not None,
            created_at=account.created_at,
            ratings=[rating for rating in rated if rating.arena in arenas.seen],
        )

    async def leaderboard(self, request: GetLeaderboard) -> Leaderboard:
        check_known(request.arena)
        leaders = await ratings.leaders(self._db, request.arena, request.limit)
        return Leaderboard(arena=request.arena, ratings=leaders)
