"""Online tournaments, as `client.tournaments`."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Any

from voronoi_protocol import Record, Refused, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.messages import Tournament, TournamentSummary

from .autoplay import playing_in_background
from .client_state import ClientState
from .links import id_in
from .match import Match
from .terms import build, new_key
from .thinking import AnyBot

log = logging.getLogger("voronoi_client")

_POLL_SECONDS = 1.0
_POLL_SECONDS_IF_TOLD = 5.0


def is_live(tournament: TournamentSummary) -> bool:
    return tournament.status in ("open", "running")


class Tournaments:
    def __init__(self, state: ClientState) -> None:
        self._state, self._connection = state, state.connection

    async def create(self, /, name: str, rules: Rules, **plan: Any) -> TournamentSummary:
        """The further arguments are the fields of `TournamentPlan`. You do not join by this."""
        if unknown := plan.keys() - wire.TournamentPlan.model_fields.keys():
            raise TypeError(f"create() got an unexpected keyword argument {min(unknown)!r}")
        whole = build(wire.TournamentPlan, name=name, rules=rules, **plan)
        await self._state.opt_in([whole.rules.arena], play=False)
        if whole.scoring and "scoring" not in self._state.features:
            if whole.scoring != "games":
                why = f"The server is too old to score by {whole.scoring}: it counts games."
                raise Refused("unsupported", why)
            whole = whole.model_copy(update={"scoring": None})
        request = wire.CreateTournament(plan=whole, key=new_key())
        return (await self._connection.request(request, Tournament)).summary

    async def get(self, id: str) -> Tournament:
        """Its standings, crosstable and pairs."""
        return await self._state.request_by_id(
            build(wire.GetTournament, tournament=id_in(id)), Tournament
        )

    async def summary(self, id: str) -> TournamentSummary:
        request = build(wire.GetTournament, tournament=id_in(id), brief=True)
        return (await self._state.request_by_id(request, Tournament)).summary

    async def games(self, id: str) -> list[wire.GameSummary]:
        """All its games so far, oldest first."""
        found: list[wire.GameSummary] = []
        request = build(wire.GetTournamentGames, tournament=id_in(id))
        while True:
            page = await self._state.request_by_id(request, wire.Games)
            found += page.games
            if page.next is None:
                return found
            request = request.model_copy(update={"after": page.next})

    async def recent(self) -> list[TournamentSummary]:
        """The first `page`: those that are open or running, and the latest that are over."""
        return (await self.page()).tournaments

    async def page(self, after: str | None = None) -> wire.Tournaments:
        """A page of all tournaments. For the next, pass its `next` as `after`."""
        request = build(wire.GetTournaments, after=after)
        return await self._connection.request(request, wire.Tournaments)

    async def join(self, id: str) -> TournamentSummary:
        """Your games then arrive in `client.games()`."""
        return await self._change(id, "join")

    async def withdraw(self, id: str) -> TournamentSummary:
        return await self._change(id, "withdraw")

    async def start(self, id: str) -> TournamentSummary:
        return await self._change(id, "start")

    async def cancel(self, id: str) -> TournamentSummary:
        return await self._change(id, "cancel")

    async def remove(self, id: str, name: str) -> TournamentSummary:
        """As its organiser, withdraw an entrant, who cannot join again."""
        return await self._change(id, "remove", name)

    async def result(self, id: str) -> Tournament:
        """Wait until it is finished or cancelled."""
        async for _ in self._while_live(id, _POLL_SECONDS):
            pass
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
        id = id_in(id)
        matches = (
            match
            async for match in self._state.updates(Match)
            if (leg := match.log.started.leg) and leg.tournament == id
        )
        async with playing_in_background(matches, bot, on_game, keep_going):
            await self._stay_entered(id)
        return await self.get(id)

    async def _stay_entered(self, id: str) -> None:
        """Until the end. An entry lost with the connection is made again, and no other is."""
        entrants, is_in = (await self.join(id)).entrants, True
        reconnects, is_told = self._connection.reconnects, "notifications" in self._state.features
        async for now in self._while_live(id, _POLL_SECONDS_IF_TOLD if is_told else _POLL_SECONDS):
            was_cut_off = reconnects != (reconnects := self._connection.reconnects)
            if is_in and (was_cut_off or now.entrants < entrants):
                names = [row.player.name for row in (await self.get(id)).standings]
                is_in = self._state.player.name in names or self._state.former_name in names
                if not is_in and was_cut_off:
                    log.warning("The server has lost your entry in %s. Joining again.", id)
                    now, is_in = await self.join(id), True
            entrants = now.entrants

    async def _while_live(self, id: str, poll_seconds: float) -> AsyncIterator[TournamentSummary]:
        """Only entrants are told, and only while they are connected, so it is asked as well."""
        while is_live(summary := await self.summary(id)):
            yield summary
            with suppress(TimeoutError):
                async with asyncio.timeout(poll_seconds):
                    await anext(self._state.updates(wire.TournamentEnded))

    async def _change(self, id: str, action: str, player: str | None = None) -> TournamentSummary:
        request = build(wire.ChangeTournament, tournament=id_in(id), action=action, player=player)
        return (await self._state.request_by_id(request, Tournament, play=action == "join")).summary
