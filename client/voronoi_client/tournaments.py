"""Online tournaments, as `client.tournaments`."""

import asyncio
import secrets
from collections.abc import Callable
from contextlib import aclosing
from typing import Any

from voronoi_protocol import Record, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.messages import Tournament, TournamentSummary

from .crew import crew
from .inbox import Inbox
from .match import Match
from .terms import build
from .thinking import AnyBot

_POLL_SECONDS = 1.0


class Tournaments:
    def __init__(self, inbox: Inbox) -> None:
        self._inbox, self._link = inbox, inbox.link

    async def create(self, /, name: str, rules: Rules, **plan: Any) -> TournamentSummary:
        """The further arguments are the fields of `TournamentPlan`. You do not join by this."""
        if unknown := plan.keys() - wire.TournamentPlan.model_fields.keys():
            raise TypeError(f"create() got an unexpected keyword argument {min(unknown)!r}")
        whole = build(wire.TournamentPlan, name=name, rules=rules, **plan)
        request = wire.CreateTournament(plan=whole, key=secrets.token_hex(8))
        return (await self._link.request(request, Tournament)).summary

    async def get(self, id: str) -> Tournament:
        """Its standings, crosstable and pairs."""
        return await self._link.request(build(wire.GetTournament, tournament=id), Tournament)

    async def games(self, id: str) -> list[wire.GameSummary]:
        """All its games so far, oldest first."""
        found: list[wire.GameSummary] = []
        request = build(wire.GetTournamentGames, tournament=id)
        while True:
            page = await self._link.request(request, wire.Games)
            found += page.games
            if page.next is None:
                return found
            request = request.model_copy(update={"after": page.next})

    async def recent(self) -> list[TournamentSummary]:
        """Those that are open or running, and then the latest that are over."""
        return (await self._link.request(wire.GetTournaments(), wire.Tournaments)).tournaments

    async def join(self, id: str) -> TournamentSummary:
        """Your games then arrive in `client.games()`."""
        return await self._change(id, "join")

    async def withdraw(self, id: str) -> TournamentSummary:
        return await self._change(id, "withdraw")

    async def start(self, id: str) -> TournamentSummary:
        return await self._change(id, "start")

    async def cancel(self, id: str) -> TournamentSummary:
        return await self._change(id, "cancel")

    async def result(self, id: str) -> Tournament:
        """Wait until it is finished or cancelled."""
        request = build(wire.GetTournament, tournament=id, brief=True)
        while (await self._link.request(request, Tournament)).summary.status in ("open", "running"):
            await asyncio.sleep(_POLL_SECONDS)
        return await self.get(id)

    async def play(
        self, id: str, bot: AnyBot, *, on_game: Callable[[Record], object] | None = None
    ) -> Tournament:
        """Join, let a bot play all your games in it, and return the final table."""
        seen: set[str] = set()

        async def play_out(match: Match) -> None:
            record = await match.play(bot)
            if on_game:
                on_game(record)

        async def take_games() -> None:
            async with aclosing(self._inbox.news()) as news:
                async for match in news:
                    leg = match.log.started.leg if isinstance(match, Match) else None
                    if isinstance(match, Match) and leg and leg.tournament == id:
                        if match.id not in seen:
                            tasks.create_task(play_out(match))
                        seen.add(match.id)

        async with crew() as tasks:
            listener = tasks.create_task(take_games())
            await self.join(id)
            table = await self.result(id)
            listener.cancel()
        return table

    async def _change(self, id: str, action: str) -> TournamentSummary:
        request = build(wire.ChangeTournament, tournament=id, action=action)
        return (await self._link.request(request, Tournament)).summary
