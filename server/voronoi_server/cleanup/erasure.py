"""Deleting an account. It is locked at once, and its name then leaves the store step by step.

Every step can be repeated, so any node or command can finish what another began. Once one has,
the name may have a new owner: what is found by name counts only if the deletion is still under way.

A guest who has claimed a name is replaced by it in the same steps. Nothing is resigned or withdrawn
from, so a live game or a tournament keeps the guest's name until it is over.
"""

import asyncio
from collections.abc import Awaitable
from contextlib import suppress
from time import monotonic
from typing import TypeVar

from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import GameEvent, GameSummary
from voronoi_protocol.messages.parts import DELETED

from ..contests import decisions
from ..contests.logs import TournamentLogs
from ..contests.rater import rate
from ..errors import Conflict
from ..games import referee
from ..games.intervention import end_game
from ..ids import random_id
from ..storage import deletions, games, tournaments
from ..storage.database import Database
from ..storage.deletions import Deletion
from ..storage.players import Account
from .pacing import step

_GRACE_MS = 2500  # for every node to read the notice, and close the player's connections
_GAMES_A_STEP = 50
_EVENTS_A_STEP = 500
_RATER_SECONDS = 3

_T = TypeVar("_T")


class Erasure:
    def __init__(self, db: Database, logs: TournamentLogs) -> None:
        self._db, self._logs = db, logs

    async def begin(self, account: Account) -> None:
        now = await self._db.now()
        deletion = Deletion(account.name, DELETED + random_id(8), now)
        with suppress(Conflict):  # it has begun already
            await self._db.write(deletions.mark(account, deletion))

    async def carry_on_all(self) -> None:
        for deletion in await deletions.under_way(self._db):
            if await self._db.now() > deletion.at + _GRACE_MS:
                await (self._hand_over if deletion.is_claim else self.carry_on)(deletion)

    async def carry_on(self, deletion: Deletion) -> list[str]:
        """The tournaments that must end before the name is wholly gone, and free again."""
        db, name = self._db, deletion.name
        await asyncio.sleep(min(_GRACE_MS, deletion.at + _GRACE_MS - await db.now()) / 1000)
        entered = await self._own(deletion, tournaments.involving(db, name))
        for id in entered:
            await self._hide_in(id, deletion)
        await self._resign_all(deletion)
        await self._rate_all(deletion)
        while played := await self._own(deletion, games.history(db, name, None, _GAMES_A_STEP)):
            if any(game.reason is None for game in played):
                return await self.carry_on(deletion)
            await self._rename_in(played, deletion)
        waiting = [id for id in entered if not await self._erase_from(id, deletion)]
        if not waiting:
            await db.write(deletions.finish(deletion))
        return waiting

    async def _hand_over(self, claim: Deletion) -> None:
        """As much as can be done now. Tournaments come first, since they start games."""
        db, guest = self._db, claim.name
        is_done, before = True, None
        for id in await self._own(claim, tournaments.involving(db, guest)):
            is_done &= await self._hand_over_place(id, claim)
        while played := await self._own(claim, games.history(db, guest, before, _GAMES_A_STEP)):
            await self._rename_in([game for game in played if game.reason], claim)
            before = played[-1].id
        if is_done and not await games.history(db, guest, None, 1):
            with suppress(Conflict):
                await db.write(deletions.hand_over_invitations(claim))  # any made in the grace
                await db.write(deletions.finish(claim))

    async def _hand_over_place(self, id: str, claim: Deletion) -> bool:
        db, (guest, name, _) = self._db, claim
        async with step():
            if not await deletions.is_under_way(db, claim):
                return False
            if id not in await tournaments.involving(db, name):
                await db.write([tournaments.involve(name, id)])
            # Asked first, since a table that is final before the renaming is sure to get it.
            is_over = await self._logs.archived_at(id) is not None
            await self._logs.decide_all(id, lambda state: decisions.rename(state, guest, name))
            if is_over:
                await db.write([tournaments.uninvolve(guest, id)])
        return is_over

    async def _rename_in(self, played: list[GameSummary], deletion: Deletion) -> None:
        if played:
            async with step():
                with suppress(Conflict):
                    await self._db.write(deletions.rename(deletion, [game.id for game in played]))

    async def _own(self, deletion: Deletion, reading: Awaitable[list[_T]]) -> list[_T]:
        found = await reading
        return found if await deletions.is_under_way(self._db, deletion) else []

    async def _resign_all(self, deletion: Deletion) -> None:
        """Again and again, since a pair's second game follows its first."""
        name = deletion.name

        def resign(log: GameLog, now: int) -> list[GameEvent]:
            color = log.color_of(name)
            return referee.resign(color, log, now) if color and not log.ended else []

        while live := await self._own(deletion, games.live_ids(self._db, name)):
            for game in live:
                async with step():
                    await end_game(self._db, game, resign)

    async def _rate_all(self, deletion: Deletion) -> None:
        """A running node is given time to do it, since that tells the opponent."""
        db, patient_until = self._db, monotonic() + _RATER_SECONDS
        while pairs := await self._own(deletion, deletions.waiting_pairs(db, deletion.name)):
            if monotonic() < patient_until:
                await asyncio.sleep(0.1)
            else:
                with suppress(Conflict):
                    await rate(db, pairs[0], await db.now())

    async def _hide_in(self, id: str, deletion: Deletion) -> None:
        name, alias, _ = deletion
        await self._logs.decide_all(id, lambda state: decisions.forget(state, name, alias))

    async def _erase_from(self, id: str, deletion: Deletion) -> bool:
        """A draw goes by names, so the log keeps this one until the final table replaces it."""
        await self._hide_in(id, deletion)
        if (number := await self._logs.archived_at(id)) is None:
            return False
        more = True
        while more:
            async with step():
                more = await tournaments.drop_earliest(self._db, id, number, _EVENTS_A_STEP)
        await self._db.write([tournaments.uninvolve(deletion.name, id)])
        return True
