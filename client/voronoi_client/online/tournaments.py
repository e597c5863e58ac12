"""Online tournaments, as `client.tournaments`."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Any

from voronoi_protocol import Record, Refused, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.messages import Tournament, TournamentSummary

from .arguments import build, new_key
from .autoplay import playing_in_background
from .client_state import ClientState
from .links import parse_id
from .match import Match
from .thinking import AnyBot

log = logging.getLogger("voronoi_client")

_POLL_SECONDS = 1.0
_POLL_SECONDS_IF_NOTIFIED = 5.0


def is_live(tournament: TournamentSummary) -> bool:
    """Return whether a tournament is open or running."""
    return tournament.status in ("open", "running")


class ClientTournaments:
    """A server's tournaments, as `client.tournaments`.

    Each `id` may be a tournament's id or the link to its page. An unknown one raises `Refused`.
    """

    def __init__(self, state: ClientState) -> None:
        self._state, self._connection = state, state.connection

    async def create(self, /, name: str, rules: Rules, **plan: Any) -> TournamentSummary:
        """Create a tournament with you as its organiser, and return its summary.

        You are not entered until you `join`. The keywords are the fields of
        `voronoi_protocol.messages.TournamentPlan`, such as `format`, `clock` and `rated`. Raise
        `Refused` if you are a guest, or if the server rejects the plan.
        """
        if unknown := plan.keys() - wire.TournamentPlan.model_fields.keys():
            raise TypeError(f"create() got an unexpected keyword argument {min(unknown)!r}")
        full_plan = build(wire.TournamentPlan, name=name, rules=rules, **plan)
        await self._state.opt_in([full_plan.rules.arena], play=False)
        if full_plan.scoring and "scoring" not in self._state.features:
            if full_plan.scoring != "games":
                why = f"The server is too old to score by {full_plan.scoring}: it counts games."
                raise Refused("unsupported", why)
            full_plan = full_plan.model_copy(update={"scoring": None})
        request = wire.CreateTournament(plan=full_plan, key=new_key())
        return (await self._connection.request(request, Tournament)).summary

    async def get(self, id: str) -> Tournament:
        """Return a tournament with its standings, crosstable and pairs."""
        request = build(wire.GetTournament, tournament=parse_id(id))
        return await self._state.request_opting_in(request, Tournament)

    async def summary(self, id: str) -> TournamentSummary:
        """Return a tournament's plan, status and number of entrants, without its standings."""
        request = build(wire.GetTournament, tournament=parse_id(id), brief=True)
        return (await self._state.request_opting_in(request, Tournament)).summary

    async def games(self, id: str) -> list[wire.GameSummary]:
        """Return summaries of all of a tournament's games so far, oldest first."""
        found: list[wire.GameSummary] = []
        request = build(wire.GetTournamentGames, tournament=parse_id(id))
        while True:
            page = await self._state.request_opting_in(request, wire.Games)
            found += page.games
            if page.next is None:
                return found
            request = request.model_copy(update={"after": page.next})

    async def recent(self) -> list[TournamentSummary]:
        """Return the first page of tournaments: open and running ones, and the latest to end."""
        return (await self.page()).tournaments

    async def page(self, after: str | None = None) -> wire.Tournaments:
        """Return a page of the list of all tournaments.

        For the following page, pass this one's `next` as `after`.
        """
        request = build(wire.GetTournaments, after=after)
        return await self._connection.request(request, wire.Tournaments)

    async def join(self, id: str) -> TournamentSummary:
        """Enter a tournament, and return its summary. Your games arrive in `client.games()`.

        Raise `Refused` if it is full or closed, or if it is rated and you are a guest.
        """
        return await self._request(id, "join")

    async def withdraw(self, id: str) -> TournamentSummary:
        """Leave a tournament, and return its summary. A pair that you are playing goes on."""
        return await self._request(id, "withdraw")

    async def start(self, id: str) -> TournamentSummary:
        """Start a tournament that you organise, and return its summary.

        Raise `Refused` if you are not its organiser, or if it has too few entrants.
        """
        return await self._request(id, "start")

    async def cancel(self, id: str) -> TournamentSummary:
        """Cancel a tournament, and return its summary. Raise `Refused` unless you organise it."""
        return await self._request(id, "cancel")

    async def remove(self, id: str, name: str) -> TournamentSummary:
        """Remove an entrant from a tournament for good, and return the tournament's summary.

        Raise `Refused` if you are not its organiser, or if there is no such player.
        """
        return await self._request(id, "remove", name)

    async def result(self, id: str) -> Tournament:
        """Wait until a tournament is finished or cancelled, and return it with its standings."""
        async for _ in self._poll_while_live(id, _POLL_SECONDS):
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
        """Enter a tournament, let a bot play all your games, and return the final standings.

        `on_game` is called with each game's record. If the bot raises or moves illegally, its game
        is resigned and that error is raised; with `keep_going` the error is logged instead. Raise
        `Refused` if you cannot enter.
        """
        id = parse_id(id)
        matches = (
            match
            async for match in self._state.updates(Match)
            if (leg := match.log.started.leg) and leg.tournament == id
        )
        async with playing_in_background(matches, bot, on_game, keep_going):
            await self._stay_entered(id)
        return await self.get(id)

    async def _stay_entered(self, id: str) -> None:
        """Join a tournament and wait for its end, rejoining if a database restore loses the entry.

        An entry that disappears with no lost connection was withdrawn on purpose, and stays so.
        """
        entrants, is_entered = (await self.join(id)).entrants, True
        reconnects = self._connection.reconnects
        is_notified = "notifications" in self._state.features
        poll_seconds = _POLL_SECONDS_IF_NOTIFIED if is_notified else _POLL_SECONDS
        async for latest in self._poll_while_live(id, poll_seconds):
            has_reconnected = reconnects != (reconnects := self._connection.reconnects)
            if is_entered and (has_reconnected or latest.entrants < entrants):
                names = [row.player.name for row in (await self.get(id)).standings]
                is_entered = self._state.player.name in names or self._state.former_name in names
                if not is_entered and has_reconnected:
                    log.warning("The server has lost your entry in %s. Joining again.", id)
                    latest, is_entered = await self.join(id), True
            entrants = latest.entrants

    async def _poll_while_live(self, id: str, seconds: float) -> AsyncIterator[TournamentSummary]:
        """Yield a tournament's summary every `seconds`, until it is finished or cancelled.

        The `TournamentEnded` event cuts a wait short, but only connected entrants get it.
        """
        while is_live(summary := await self.summary(id)):
            yield summary
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await anext(self._state.updates(wire.TournamentEnded))

    async def _request(self, id: str, action: str, player: str | None = None) -> TournamentSummary:
        """Send an action such as `join` or `start`, and return the tournament's summary."""
        id = parse_id(id)
        request = build(wire.ChangeTournament, tournament=id, action=action, player=player)
        reply = await self._state.request_opting_in(request, Tournament, play=action == "join")
        return reply.summary
