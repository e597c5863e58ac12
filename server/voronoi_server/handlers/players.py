"""Questions about players and past games, answered the same over the WebSocket and over HTTP."""

from voronoi_protocol import Refused
from voronoi_protocol.arenas import ARENA_CHOICE, ARENAS
from voronoi_protocol.messages import (
    GetHistory,
    GetLeaderboard,
    GetProfile,
    History,
    Leaderboard,
    Profile,
)

from ..accounts import Accounts
from ..sessions.presence import Presence
from ..storage import games, ratings
from ..storage.database import Database


class PlayerQueries:
    def __init__(self, db: Database, accounts: Accounts, presence: Presence) -> None:
        self._db, self._accounts, self._presence = db, accounts, presence

    async def history(self, request: GetHistory) -> History:
        account, limit = await self._accounts.named(request.player), request.limit
        found = await games.history(self._db, account.name, request.before, limit + 1)
        more = found[limit - 1].id if len(found) > limit else None
        return History(player=account.player, games=found[:limit], next=more)

    async def profile(self, request: GetProfile) -> Profile:
        account = await self._accounts.named(request.player)
        return Profile(
            player=account.player,
            online=self._presence.find(account.name) is not None,
            created_at=account.created_at,
            ratings=await ratings.of_player(self._db, account.name),
        )

    async def leaderboard(self, request: GetLeaderboard) -> Leaderboard:
        if request.arena not in ARENAS:
            raise Refused("invalid", f"The arena is {ARENA_CHOICE}, not {request.arena}.")
        leaders = await ratings.leaders(self._db, request.arena, request.limit)
        return Leaderboard(arena=request.arena, ratings=leaders)
