"""Online tournaments, as `client.tournaments`."""

import asyncio
from collections.abc import Callable
from contextlib import aclosing
from typing import Any

from voronoi_protocol import Record, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.messages import Tournament, TournamentSummary

from .autoplay import play_one
from .client_state import ClientState
from .links import id_in
from .match import Match
from .task_group import task_group
from .terms import build, new_key
from .thinking import AnyBot

_POLL_SECONDS = 1.0


class Tournaments:
    def __init__(self, state: ClientState) -> None:
        self._state, self._connection = state, state.connection

    async def create(self, /, name: str, rules: Rules, **plan: Any) -> TournamentSummary:
        """The further arguments are the fields of `TournamentPlan`. You do not join by this."""
        if unknown := plan.keys() - wire.TournamentPlan.model_fields.keys():
            raise TypeError(f"create() got an unexpected keyword argument {min(unknown)!r}")
        whole = build(wire.TournamentPlan, name=name, rules=rules, **plan)
        request = wire.CreateTournament(plan=whole, key=new_key())
        return (await self._connection.request(request, Tournament)).summary

    async def get(self, id: str) -> Tournament:
        """Its standings, crosstable and pairs."""
        return await self._connection.request(
            build(wire.GetTournament, tournament=id_in(id)), Tournament
        )

    async def games(self, id: str) -> list[wire.GameSummary]:
        """All its games so far, oldest first."""
        found: list[wire.GameSummary] = []
        request = build(wire.GetTournamentGames, tournament=id_in(id))
        while True:
            page = await self._connection.request(request, wire.Games)
            found += page.games
            if page.next is None:
                return found
            request = request.model_copy(update={"after": page.next})

    async def recent(self) -> list[TournamentSummary]:
        """Those that are open or running, and then the latest that are over."""
        return (await self._connection.request(wire.GetTournaments(), wire.Tournaments)).tournaments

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
        await self._wait_for_end(id)
        return await self.get(id)

    async def play(
        self,
        id: str,
        bot: AnyBot,
        *,
        on_game: Callable[[Record], object] | None = None,
        keep_going: bool = False,
    ) -> Tournament:
        """Join, let a bot play all your games in it, and return the final table.

        With `keep_going`, a bot's exception is logged and costs that one game.
        """
        id, seen = id_in(id), set[str]()

        def begin(match: Match) -> None:
            leg = match.log.started.leg
            if leg and leg.tournament == id and match.id not in seen:
                seen.add(match.id)
                tasks.create_task(play_out(match))

        async def play_out(match: Match) -> None:
            await play_one(match, bot, on_game, keep_going)
            if second := await match.next_game():  # a pair goes on even if the rest is cancelled
                begin(second)

        async def take_games() -> None:
            async with aclosing(self._state.updates()) as updates:
                async for item in updates:
                    if isinstance(item, Match):
                        begin(item)

        async with task_group() as tasks:
            listener = tasks.create_task(take_games())
            await self.join(id)
            await self._wait_for_end(id)
            listener.cancel()
        return await self.get(id)

    async def _wait_for_end(self, id: str) -> None:
        request = build(wire.GetTournament, tournament=id_in(id), brief=True)
        while (await self._connection.request(request, Tournament)).summary.status in (
            "open",
            "running",
        ):
            await asyncio.sleep(_POLL_SECONDS)

    async def _change(self, id: str, action: str) -> TournamentSummary:
        request = build(wire.ChangeTournament, tournament=id_in(id), action=action)
        return (await self._connection.request(request, Tournament)).summary
