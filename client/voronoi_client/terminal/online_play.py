"""A person's games on a server: finding one, the second game of a pair, and rematches."""

import asyncio
from collections.abc import Awaitable
from contextlib import suppress
from typing import NamedTuple, NoReturn

from voronoi_protocol import WHITE, Record, Refused, Rules
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import Offer
from voronoi_protocol.names import name_key

from ..drawing.styles import Notice
from ..online.arguments import OfferOptions
from ..online.client import Client
from ..online.errors import BadSetting
from ..online.first_of import first_of
from ..online.match import Match
from .after_game import prompt_until_rematch
from .backends import OnlineBackend
from .connection import best_effort
from .console import Console, Quit
from .game_loop import GameLoop, Preferences
from .game_view import describe_outcome
from .listings import describe_terms
from .phrases import describe_pair, describe_rating, display_name


class GameRequest(NamedTuple):
    """The game that `voronoi play` asks for: a seek, unless `challenge`, `invite` or `join`."""

    rules: Rules
    terms: OfferOptions
    house: bool
    challenge: str | None
    invite: bool
    join: str | None


class OnlinePlay:
    """A person's games on one connection."""

    def __init__(self, console: Console, client: Client, preferences: Preferences) -> None:
        self._console, self._client, self._preferences = console, client, preferences
        self._finished: set[str] = set()
        self._remarks: list[str] = []
        """Messages to show as the next game starts, since that clears the screen."""

    async def play(self, request: GameRequest) -> None:
        """Play the requested game, or one in progress, and then further games until `Quit`."""
        client = self._client
        if request.join:
            match = await self._join(request.join)
        elif client.matches:
            match, self._remarks = client.matches[0], ["You are back in your game."]
        else:
            match = await self._find_game(request)
        while True:
            try:
                record = await self.play_match(match)
            except Refused as refusal:
                if refusal.code != "no_such_game" or not client.matches:
                    raise
                match = client.matches[0]
                continue
            if following := await match.next_game() or next(iter(client.matches), None):
                match = following
            else:
                match = await self._wait_for_rematch(match, record)

    async def play_match(self, match: Match) -> Record:
        """Let the person play one online game, and return its record.

        Afterwards show its replay link, and any two-game score or change of rating. Raise `Refused`
        with the code `no_such_game` if a restore of the server's database has removed the game.
        """
        loop = GameLoop(self._console, OnlineBackend(self._client, match), self._preferences)
        if match.id in self._finished:
            self._remarks = ["The server's database has gone back, and this game is live again."]
        try:
            record = await loop.play(*self._remarks)
        except Refused as refusal:
            self._remarks = [str(refusal)]
            await self._client.caught_up()  # an earlier game may be live again in its place
            raise
        self._finished.add(match.id)
        self._console.keep(f"Replay: {self._client.url}/games/{match.id}")
        self._remarks = [f"Last game: {describe_outcome(record, match.color)}"]
        leg = match.log.started.leg
        if leg and leg.number == 2 and not leg.tournament and record.reason != "abort":
            async with best_effort():
                first = await self._client.watch(leg.pair)
                self._show_news(describe_pair(self._client.player.name, [first.record(), record]))
        if rated := await match.rating():
            self._show_news(describe_rating(rated))
        return record

    def _show_news(self, news: str) -> None:
        """Show a message now, again as the next game starts, and when the program exits."""
        self._console.keep(news)
        self._remarks.append(news)

    async def _join(self, code: str) -> Match:
        """Accept an invitation by its code, or a seek by its player's name, and return the game."""
        seeks = (await self._client.lobby()).seeks
        named = (seek for seek in reversed(seeks) if name_key(seek.by.name) == name_key(code))
        try:
            return await self._client.accept(next(named, code))
        except BadSetting:
            raise BadSetting(f"{quoted(code)} is not an invitation's code or a name.") from None

    async def _find_game(self, request: GameRequest) -> Match:
        """Post the requested invitation, challenge or seek, and wait for a game."""
        client, rules, terms = self._client, request.rules, request.terms
        if request.invite:
            offer = await client.invite(rules, clock=terms["clock"], color=terms["color"])
            link = f"{client.url}/invite/{offer.terms.id}"
            heading = "Waiting for your friend"
            details = ["Send this link:", f"  {link}", "It opens in a browser, or in a terminal:"]
            details += [f"  voronoi play --join {link}", f"Its code is {offer.terms.id}."]
        else:
            offer = await client.offer(rules, to=request.challenge, house=request.house, **terms)
            heading, details = f"Waiting for {offer.terms.to or 'an opponent'}", []
            if not request.challenge:
                details = ["To play at once: voronoi play --challenge greedy"]
        if offer.unrated:
            self._remarks = [f"This pair will not be rated. {offer.unrated}"]
            details = [*self._remarks, *details]
        about = f"You are {client.player.name} at {client.url}."
        self._console.show(Notice(heading, describe_terms(offer.terms), about, "", *details))
        try:
            match = await self._wait_for_game(offer.wait())
        except BaseException:
            # An invitation would outlive its maker's wait, and a friend would find nobody there.
            async with best_effort():
                await offer._withdraw()
            raise
        if (other := await offer.cancel()) and other.id != match.id:
            with suppress(Refused):
                await other.abort()
        return match

    async def _wait_for_game(self, game: Awaitable[Match]) -> Match:
        """Wait for `game`, or for the game of a challenge that the person accepts meanwhile."""
        if self._console.scripted:
            return await game
        self._console.say("Type quit to stop waiting.", "dim")
        offers: list[Offer] = []
        announcing = self._announce_challenges(offers)
        return await first_of(game, self._answer_challenges(offers), announcing)

    async def _announce_challenges(self, offers: list[Offer]) -> NoReturn:
        """Show each challenge as it arrives, and add it to `offers`."""
        challenges = self._client.challenges()
        while True:
            offers.append(offer := await anext(challenges))
            text = f"{display_name(offer.by)} challenges you: {describe_terms(offer)}."
            self._console.say(f"{text} Type accept or decline.", "bold")

    async def _answer_challenges(self, offers: list[Offer]) -> Match:
        """Run "accept" and "decline" on the newest of `offers`, and return the accepted game."""
        while True:
            word = await self._console.read_command()
            try:
                if word == "accept" and offers:
                    return await self._client.accept(offers.pop())
                if word == "decline" and offers:
                    await self._client.decline(offers.pop())
                elif word:
                    self._console.say("The game has not begun. Type quit to stop waiting.")
            except Refused as refusal:
                self._console.say(str(refusal), "alarm")

    async def _wait_for_rematch(self, match: Match, record: Record) -> Match:
        """Run the prompt after a game until a rematch starts, and return the new game.

        If a restore of the server's database makes a finished game live again, return that one.
        """
        console, other = self._console, match.black if match.color == WHITE else match.white
        offered: list[Offer] = []

        async def announce_rematch_offers() -> None:
            async for offer in self._client.challenges():
                if offer.rematch == match.id:
                    offered.append(offer)
                    console.say(f"{other.name} offers a rematch. Type rematch to accept.", "bold")

        async def revived_game() -> Match | None:
            """Wait for a database restore to make a finished game live again, and return it."""
            games = (game async for game in self._client.games() if game.id in self._finished)
            return await anext(games, None)

        while True:
            try:
                prompt = prompt_until_rematch(console, record)
                if revived := await first_of(prompt, announce_rematch_offers(), revived_game()):
                    return revived
            except (Quit, asyncio.CancelledError):
                if offered:  # or the other side would wait until it expires
                    async with best_effort():
                        await self._client.decline(offered[-1])
                raise
            console.say(f"Waiting for {other.name} to accept the rematch.")
            try:
                return await self._wait_for_game(match.rematch())
            except Refused as refusal:
                if console.scripted:
                    raise
                console.clear_messages()
                console.say(str(refusal), "alarm")
