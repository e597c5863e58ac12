"""`voronoi play`: a person's games in the terminal."""

from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Annotated

import typer

from voronoi_protocol import BLACK, WHITE, Color, Record, Rules, opponent
from voronoi_protocol.messages.parts import DEFAULT_CLOCK, Clock, validate_online_rules

from ..bots import BOT_NAMES, check_arena
from ..errors import Mistake
from ..online.addresses import DEFAULT_SERVER
from ..online.arguments import OfferOptions
from ..online.links import parse_link
from ..terminal.after_game import prompt_until_rematch
from ..terminal.backends import LocalBackend
from ..terminal.connection import connected
from ..terminal.console import Console
from ..terminal.game_loop import GameLoop, Preferences
from ..terminal.launch import launch
from ..terminal.online_play import GameRequest, OnlinePlay
from ..terminal.tournament import play_tournament
from .online import ClockText, ColorName, House, Opponent, Rated, TournamentId, parse_color
from .options import BotOptions, Name, Plain, ScreenReader, Seed, Server, option, with_rules
from .own_bot import load_own_bot


@with_rules()
def command(
    rules: Rules,
    bot: Annotated[
        str | None,
        option(
            "--bot",
            metavar="BOT",
            help=f"Play a bot with no server: {', '.join(BOT_NAMES)}, or file.py:function.",
        ),
    ] = None,
    challenge: Opponent = None,
    invite: Annotated[bool, option("--invite", help="Make a link to send to a friend.")] = False,
    join: Annotated[
        str | None,
        option("--join", metavar="LINK", help="Take an invitation's link or code, or NAME's seek."),
    ] = None,
    tournament: TournamentId = None,
    house: House = False,
    color: ColorName = None,
    clock: ClockText = str(DEFAULT_CLOCK),
    rated: Rated = False,
    save: Annotated[
        str | None, option("--save", metavar="FILE", help="Add each game's record to this file.")
    ] = None,
    plain: Plain = False,
    spoken: ScreenReader = False,
    seed: Seed = None,
    options: BotOptions = None,
    server: Server = DEFAULT_SERVER,
    name: Name = None,
) -> None:
    """Play in the terminal. To start with no server: voronoi play --bot greedy

    On a server it seeks an opponent, unless you challenge, invite or join one. With --name, it
    first returns to a game that you are in. For two dimensions, add --arena square.
    """
    if sum(map(bool, (bot, challenge, invite, join, tournament, house))) > 1:
        raise Mistake(
            "Choose one of --bot, --challenge, --invite, --join, --tournament and --house."
        )
    if rated and (bot or invite or join or tournament):
        raise Mistake("--rated goes with a seek or with --challenge.")
    if options and not bot:
        raise Mistake("--option goes with --bot.")
    side, time = parse_color(color), Clock.parse(clock)
    check_arena(bot or challenge or "", rules.arena)
    if bot:
        if time != DEFAULT_CLOCK:
            raise Mistake("A game with no server has no clock: drop --clock, or use --challenge.")
        sides: tuple[Color, ...] = (WHITE, BLACK)
        side = side or (Random(seed).choice(sides) if color else BLACK)
        preferences = Preferences(seed, _record_saver(save))
        rival = load_own_bot(bot, seed, options)

        async def play_offline(console: Console, side: Color = side) -> None:
            """Play the bot again and again, swapping colours, until the person quits."""
            while True:
                backend = LocalBackend(rules, side, name or "player", rival, bot)
                record = await GameLoop(console, backend, preferences).play()
                await prompt_until_rematch(console, record)
                side = opponent(side)

        try:
            raise typer.Exit(launch(play_offline, plain=plain, spoken=spoken))
        finally:
            getattr(rival, "close", lambda: None)()

    validate_online_rules(rules)
    id = ""
    if link := join or tournament:
        server, id = parse_link(link, server, "invite" if join else "tournaments", name=name)
    terms = OfferOptions(clock=time, color=side, rated=rated)
    request = GameRequest(rules, terms, house, challenge, invite, join and id)
    preferences = Preferences(seed, _record_saver(save))
    stand_in = challenge if challenge in BOT_NAMES else "greedy"
    advice = f"Start one with voronoi-server, or play without one: voronoi play --bot {stand_in}"

    async def play_online(console: Console) -> None:
        """Connect to the server, and let the person play the tournament or games asked for."""
        async with connected(console, server, name, advice) as client:
            await client.opt_in(*client.arenas)  # a person can play whatever they accept
            if tournament:
                await play_tournament(console, client, id, preferences)
            else:
                await OnlinePlay(console, client, preferences).play(request)

    raise typer.Exit(launch(play_online, plain=plain, spoken=spoken))


def _record_saver(file: str | None) -> Callable[[Record], None]:
    """Return a function that appends a record to a file, or does nothing if there is no file.

    A file that cannot be written raises `Mistake` at once, and not after the game.
    """
    path = None if file is None else Path(file).expanduser().absolute()  # a bot may chdir

    def append(text: str) -> None:
        """Append text to the `--save` file, if there is one, or raise `Mistake`."""
        if path is None:
            return
        try:
            with path.open("a", encoding="utf-8") as out:
                out.write(text)
        except OSError as error:
            raise Mistake(f"Cannot write {file}: {error.strerror}.") from None

    append("")
    return lambda record: append(record.to_json() + "\n")
