"""The part of a client that finds games."""

import asyncio
from collections.abc import AsyncIterator
from typing import Any, Unpack

from voronoi_protocol import Color, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.messages import Clock, Offer

from .client_state import ClientState
from .links import id_in
from .match import Match
from .offers import OpenOffer
from .terms import OfferOptions, arena_names, build, new_key


class Matchmaking:
    def __init__(self, state: ClientState) -> None:
        self._state, self._connection = state, state.connection

    @property
    def arenas(self) -> list[str]:
        """Those that the server offers."""
        return self._state.arenas

    async def opt_in(self, *arenas: str, play: bool = True) -> None:
        """Be shown these arenas from now on, and with `play`, be open to games in them.

        A client starts with the circle and the line alone, which every bot knows. Offering,
        accepting or joining something on another arena opts in to play it, and watching to see it.
        A server that lacks one is `Refused` as `unsupported`.
        """
        await self._state.opt_in(arena_names(arenas), play=play)

    async def seek(
        self, rules: Rules, *, house: bool = False, **terms: Unpack[OfferOptions]
    ) -> Match:
        """Wait for anybody who seeks the same. `house` lets a house bot step in."""
        return await self._game_from(await self.offer(rules, house=house, **terms))

    async def challenge(self, name: str, rules: Rules, **terms: Unpack[OfferOptions]) -> Match:
        """Wait for a player to accept, or raise `Refused` with the reason."""
        return await self._game_from(await self.offer(rules, to=name, **terms))

    async def offer(
        self,
        rules: Rules,
        *,
        to: str | None = None,
        house: bool = False,
        **terms: Unpack[OfferOptions],
    ) -> OpenOffer:
        """Post a seek, or a challenge `to` somebody, without waiting for a taker."""
        if to is None:
            return await self._post(wire.Seek, rules=rules, house=house, **terms)
        return await self._post(wire.Challenge, rules=rules, to=to, **terms)

    async def invite(
        self, rules: Rules, *, clock: Clock | str | None = None, color: Color | None = None
    ) -> OpenOffer:
        """Make a code, `terms.id`, that anybody can `accept`."""
        return await self._post(wire.Invite, rules=rules, clock=clock, color=color)

    async def accept(self, offer: Offer | str) -> Match:
        """Take a challenge, a seek from the lobby, or an invitation's code or link."""
        request = build(wire.Accept, offer=offer.id if isinstance(offer, Offer) else id_in(offer))
        accepted = await self._state.request_by_id(request, wire.Accepted, play=True)
        return await self.watch(accepted.game)

    async def decline(self, offer: Offer | str) -> None:
        id = offer.id if isinstance(offer, Offer) else offer
        await self._connection.request(build(wire.Decline, offer=id), wire.Ok)

    async def watch(self, game: str) -> Match:
        """Follow a game, live or finished, from its first move."""
        return await self._state.watch(build(wire.Watch, game=id_in(game)).game)

    async def challenges(self) -> AsyncIterator[Offer]:
        """Challenges to you, as they come."""
        async for offer in self._state.updates(Offer):
            if self.is_open(offer):
                yield offer

    def is_open(self, challenge: Offer) -> bool:
        """Whether a challenge to you still stands."""
        return challenge.id in self._state.challenges

    async def games(self) -> AsyncIterator[Match]:
        """Your live games and then each new one, however it came about."""
        async for match in self._state.updates(Match):
            yield match

    async def _post(
        self, kind: type[wire.Seek | wire.Challenge | wire.Invite], /, **fields: Any
    ) -> OpenOffer:
        request = build(kind, key=new_key(), **fields)
        await self.opt_in(request.rules.arena)
        return await self._state.post(request)

    async def _game_from(self, offer: OpenOffer) -> Match:
        try:
            return await offer.wait()
        except asyncio.CancelledError:
            self._connection.spawn(offer._withdraw())
            raise
