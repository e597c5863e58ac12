"""The part of a client that finds games."""

import asyncio
from collections.abc import AsyncIterator
from typing import Any, Unpack

from voronoi_protocol import Color, Rules
from voronoi_protocol import messages as wire
from voronoi_protocol.messages import Clock, Offer

from .arguments import OfferOptions, arena_names, build, new_key
from .client_state import ClientState
from .links import parse_id
from .match import Match
from .offers import OpenOffer


class Matchmaking:
    """The methods of `Client` that find, offer, accept and watch games."""

    def __init__(self, state: ClientState) -> None:
        self._state, self._connection = state, state.connection

    @property
    def arenas(self) -> list[str]:
        """The arenas that the server offers."""
        return self._state.arenas

    async def opt_in(self, *arenas: str, play: bool = True) -> None:
        """Ask the server to show you these arenas, and with `play`, to allow you games in them.

        A client starts with the circle and the line alone, which every bot knows. Offering,
        accepting or joining something in another arena opts in to play there, and watching opts in
        to see it. Raise `Refused`, with the code `unsupported`, if the server lacks an arena.
        """
        await self._state.opt_in(arena_names(arenas), play=play)

    async def seek(
        self, rules: Rules, *, house: bool = False, **terms: Unpack[OfferOptions]
    ) -> Match:
        """Wait for an opponent who seeks the same rules and clock, and return the game.

        `house` lets a house bot take the seek after a few seconds. `clock` is like `"60+1"`, in
        seconds, `color` is your side, and `rated` asks for a rated pair. Cancelling the wait
        withdraws the seek. Raise `Refused` if the server rejects it, as it does a guest's rated
        seek.
        """
        return await self._wait_or_withdraw(await self.offer(rules, house=house, **terms))

    async def challenge(self, name: str, rules: Rules, **terms: Unpack[OfferOptions]) -> Match:
        """Challenge a player, and return the game once they accept.

        `clock` is like `"60+1"`, in seconds, `color` is your side, and `rated` asks for a rated
        pair. Cancelling the wait withdraws the challenge. Raise `Refused` if the player is offline,
        declines or does not answer in time.
        """
        return await self._wait_or_withdraw(await self.offer(rules, to=name, **terms))

    async def offer(
        self,
        rules: Rules,
        *,
        to: str | None = None,
        house: bool = False,
        **terms: Unpack[OfferOptions],
    ) -> OpenOffer:
        """Post a seek, or a challenge `to` a player, and return it without waiting for a game.

        `house` lets a house bot take a seek. `clock` is like `"60+1"`, in seconds, `color` is your
        side, and `rated` asks for a rated pair. Raise `Refused` if the server rejects the offer, as
        when that player is offline.
        """
        if to is None:
            return await self._post(wire.Seek, rules=rules, house=house, **terms)
        return await self._post(wire.Challenge, rules=rules, to=to, **terms)

    async def invite(
        self, rules: Rules, *, clock: Clock | str | None = None, color: Color | None = None
    ) -> OpenOffer:
        """Post an invitation, and return it. Anybody can `accept` its code, which is `terms.id`.

        `clock` is like `"60+1"`, in seconds, and `color` is your side. The invitation outlives your
        connection. Raise `Refused` if you have too many open offers.
        """
        return await self._post(wire.Invite, rules=rules, clock=clock, color=color)

    async def accept(self, offer: Offer | str) -> Match:
        """Accept a challenge, a seek, or an invitation's code or link, and return the game.

        Raise `Refused` if the offer is gone, taken or your own, or if either player is in too many
        games.
        """
        id = offer.id if isinstance(offer, Offer) else parse_id(offer)
        request = build(wire.Accept, offer=id)
        accepted = await self._state.request_opting_in(request, wire.Accepted, play=True)
        return await self.watch(accepted.game)

    async def decline(self, offer: Offer | str) -> None:
        """Decline a challenge to you, given as an `Offer` or its id.

        A challenge that has closed already is ignored. Raise `Refused` if the offer is not to you.
        """
        id = offer.id if isinstance(offer, Offer) else offer
        await self._connection.request(build(wire.Decline, offer=id), wire.Ok)

    async def watch(self, game: str) -> Match:
        """Return a live or finished game, given its id or link, with all its events so far.

        Raise `Refused` if there is no such game, or if its moves have been pruned.
        """
        return await self._state.watch(build(wire.Watch, game=parse_id(game)).game)

    async def challenges(self) -> AsyncIterator[Offer]:
        """Yield each open challenge to you, and then wait for each new one."""
        async for offer in self._state.updates(Offer):
            if self.is_open(offer):
                yield offer

    def is_open(self, challenge: Offer) -> bool:
        """Return whether a challenge to you can still be accepted."""
        return challenge.id in self._state.challenges

    async def games(self) -> AsyncIterator[Match]:
        """Yield each of your live games, and then wait for each new one, however it starts."""
        async for match in self._state.updates(Match):
            yield match

    async def _post(
        self, kind: type[wire.Seek | wire.Challenge | wire.Invite], /, **fields: Any
    ) -> OpenOffer:
        """Build an offer's request, opt in to its arena, and post it."""
        request = build(kind, key=new_key(), **fields)
        await self.opt_in(request.rules.arena)
        return await self._state.post(request)

    async def _wait_or_withdraw(self, offer: OpenOffer) -> Match:
        """Wait for an offer's game, and withdraw the offer if the wait is cancelled."""
        try:
            return await offer.wait()
        except asyncio.CancelledError:
            self._connection.spawn(offer._withdraw())
            raise
