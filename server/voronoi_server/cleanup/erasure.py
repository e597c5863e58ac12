"""Deleting an account: it is locked at once, and its name is then erased step by step.

Every step can be repeated, so any node or command can finish what another began. Once a deletion
has finished, the name may have a new owner: rows found by name count only while the deletion is
still under way.

When a guest claims a name, the same steps replace the guest's name with the new one. No game is
resigned and no tournament left, so those keep the guest's name until they are over.
"""

import asyncio
from collections.abc import Awaitable
from contextlib import suppress
from time import monotonic
from typing import TypeVar

from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import GameEvent, GameSummary
from voronoi_protocol.messages.parts import DELETED_PREFIX

from ..contests import decisions
from ..contests.rater import rate_pair
from ..contests.tournament_logs import TournamentLogs
from ..errors import Conflict
from ..games import referee
from ..games.intervention import end_game
from ..ids import random_id
from ..storage import deletions, games, tournaments
from ..storage.database import Database
from ..storage.deletions import Deletion
from ..storage.players import Account
from .pacing import throttled

_GRACE_MS = 2500  # for every node to read the notice, and close the player's connections
_GAMES_PER_STEP = 50
_EVENTS_PER_STEP = 500
_RATER_WAIT_SECONDS = 3

_T = TypeVar("_T")


class Erasure:
    def __init__(self, db: Database, logs: TournamentLogs) -> None:
        self._db, self._logs = db, logs

    async def begin(self, account: Account) -> None:
        """Lock an account and record that it is to be deleted, unless that has been done."""
        now = await self._db.now()
        deletion = Deletion(account.name, DELETED_PREFIX + random_id(8), now)
        with suppress(Conflict):  # it has begun already
            await self._db.write(deletions.begin(account, deletion))

    async def resume_all(self) -> None:
        """Work on every unfinished deletion and guest rename whose grace period is over."""
        for deletion in await deletions.under_way(self._db):
            if await self._db.now() > deletion.at + _GRACE_MS:
                await (self._rename_guest if deletion.is_claim else self.resume)(deletion)

    async def resume(self, deletion: Deletion) -> list[str]:
        """Erase as much of a deleted player as is possible now, resigning their live games.

        Returns the ids of the tournaments that must end before the name is gone and free again.
        """
        db, name = self._db, deletion.name
        await asyncio.sleep(min(_GRACE_MS, deletion.at + _GRACE_MS - await db.now()) / 1000)
        entered = await self._if_under_way(deletion, tournaments.ids_of_player(db, name))
        for id in entered:
            await self._anonymise_in_tournament(id, deletion)
        await self._resign_all(deletion)
        await self._rate_all(deletion)
        while played := await self._next_games(deletion, None):
            if any(game.reason is None for game in played):
                return await self.resume(deletion)
            await self._rename_in_games(played, deletion)
        waiting = [id for id in entered if not await self._erase_from_tournament(id, deletion)]
        if not waiting:
            await db.write(deletions.finish(deletion))
        return waiting

    async def _rename_guest(self, claim: Deletion) -> None:
        """Move a guest's finished games and tournaments to the name that the guest claimed.

        Tournaments come first, since they start games.
        """
        db, guest = self._db, claim.name
        is_done, before = True, None
        for id in await self._if_under_way(claim, tournaments.ids_of_player(db, guest)):
            is_done &= await self._rename_in_tournament(id, claim)
        while played := await self._next_games(claim, before):
            await self._rename_in_games([game for game in played if game.reason], claim)
            before = played[-1].id
        if is_done and not await games.history(db, guest, None, 1):
            with suppress(Conflict):
                await db.write(deletions.rename_invitations(claim))  # any made since
                await db.write(deletions.finish(claim))

    async def _rename_in_tournament(self, id: str, claim: Deletion) -> bool:
        """Show a guest under the claimed name in a tournament, and return whether it is over."""
        db, (guest, name, _) = self._db, claim
        async with throttled():
            if not await deletions.is_under_way(db, claim):
                return False
            if id not in await tournaments.ids_of_player(db, name):
                await db.write([tournaments.link_player(name, id)])
            # Checked before the rename, which is sure to reach standings that are already final.
            is_over = await self._logs.archived_at(id) is not None
            await self._logs.decide_all(id, lambda state: decisions.rename(state, guest, name))
            if is_over:
                await db.write([tournaments.unlink_player(guest, id)])
        return is_over

    async def _rename_in_games(self, played: list[GameSummary], deletion: Deletion) -> None:
        """Replace a deleted player's or former guest's name in some finished games.

        The replacement is `deletion.alias`: an anonymous name, or the one that the guest chose.
        """
        if played:
            async with throttled():
                with suppress(Conflict):
                    await self._db.write(deletions.rename(deletion, [game.id for game in played]))

    async def _if_under_way(self, deletion: Deletion, reading: Awaitable[list[_T]]) -> list[_T]:
        """Await a query by a player's old name, and return its rows if that is still theirs.

        Once the account's deletion or rename has finished, somebody else may own the name, so the
        result is empty.
        """
        found = await reading
        return found if await deletions.is_under_way(self._db, deletion) else []

    async def _next_games(self, deletion: Deletion, before: str | None) -> list[GameSummary]:
        """Return the next few games that still show a deleted or renamed player's old name.

        They come newest first, with ids that sort before `before`.
        """
        found = games.history(self._db, deletion.name, before, _GAMES_PER_STEP)
        return await self._if_under_way(deletion, found)

    async def _resign_all(self, deletion: Deletion) -> None:
        """Resign a deleted player's live games, and the second games of pairs that then start."""
        name = deletion.name

        def resign(log: GameLog, now: int) -> list[GameEvent]:
            """Return the event by which the player being deleted resigns a game, if it is live."""
            color = log.color_of(name)
            return referee.resign(color, log, now) if color and not log.ended else []

        while live := await self._if_under_way(deletion, games.live_ids(self._db, name)):
            for game in live:
                async with throttled():
                    await end_game(self._db, game, resign)

    async def _rate_all(self, deletion: Deletion) -> None:
        """Wait until a deleted player's finished pairs are rated, rating them here on timeout.

        A running node gets the first chance, since it also notifies the opponent.
        """
        db, name, deadline = self._db, deletion.name, monotonic() + _RATER_WAIT_SECONDS
        while pairs := await self._if_under_way(deletion, deletions.unrated_pairs(db, name)):
            if monotonic() < deadline:
                await asyncio.sleep(0.1)
            else:
                with suppress(Conflict):
                    await rate_pair(db, pairs[0], await db.now())

    async def _anonymise_in_tournament(self, id: str, deletion: Deletion) -> None:
        """Withdraw a deleted player from a tournament, and show them there under their alias."""
        name, alias, _ = deletion
        await self._logs.decide_all(id, lambda state: decisions.anonymise(state, name, alias))

    async def _erase_from_tournament(self, id: str, deletion: Deletion) -> bool:
        """Delete a tournament's events that hold a deleted name. Return False if it is not over.

        Pairings depend on names, so the events must stay until the final standings replace them.
        """
        await self._anonymise_in_tournament(id, deletion)
        if (number := await self._logs.archived_at(id)) is None:
            return False
        more = True
        while more:
            async with throttled():
                more = await tournaments.delete_early_events(self._db, id, number, _EVENTS_PER_STEP)
        await self._db.write([tournaments.unlink_player(deletion.name, id)])
        return True
