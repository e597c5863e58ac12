"""`voronoi bot`."""

import asyncio
import signal
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from dataclasses import fields
from typing import Annotated, TextIO

import typer

from voronoi_protocol import (
    BLACK,
    WHITE,
    IllegalMove,
    Record,
    Rules,
    VoronoiError,
    describe_result,
    opponent,
)
from voronoi_protocol.arenas import ARENAS, BASE_ARENAS
from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages.parts import Clock, Offer, playable_online
from voronoi_protocol.numerals import percent
from voronoi_protocol.positions import format_position

from ..bots import check_arena
from ..bots.external import ExecBot
from ..bots.hosting import print_own_frames
from ..errors import Mistake
from ..online.addresses import DEFAULT_SERVER
from ..online.autoplay import playing_in_background
from ..online.client import Client
from ..online.connecting import connect
from ..online.links import id_in
from ..online.terms import OfferOptions
from ..online.thinking import AnyBot
from ..terminal.phrases import pair_news, rating_news, shown_name
from ..terminal.tournament_table import standings_lines, unrated_lines
from ..text import plain
from .app import note
from .contest_options import BOT_HELP
from .online import (
    ClockText,
    ColorName,
    House,
    Opponent,
    Rated,
    read_color,
    show_connection_trouble,
)
from .options import BotOptions, Json, Name, Seed, Server, option, with_rules
from .own_bot import load_own_bot

_REMEMBERED_GAMES = 1000


@with_rules()
def command(
    context: typer.Context,
    bot: Annotated[
        str,
        typer.Argument(help=BOT_HELP),
    ],
    rules: Rules,
    challenge: Opponent = None,
    wait: Annotated[bool, option("--wait", help="Only accept challenges, until stopped.")] = False,
    tournament: Annotated[
        str | None, option("--tournament", metavar="ID", help="Play in this one, by its rules.")
    ] = None,
    house: House = False,
    games: Annotated[
        int | None, option("--games", min=1, help="How many: 1 unless --wait.")
    ] = None,
    concurrency: Annotated[
        int | None, option("--concurrency", min=1, help="The most games at once.")
    ] = None,
    color: ColorName = None,
    clock: ClockText = "300+2",
    rated: Rated = False,
    json: Json = False,
    seed: Seed = None,
    options: BotOptions = None,
    server: Server = DEFAULT_SERVER,
    name: Name = None,
) -> None:
    """Let a bot play on a server.

    Without --challenge, --wait or --tournament it seeks a game, and meanwhile accepts challenges
    on the terms that you gave. With --wait it accepts any rules on the circle and the line, and on
    the square too if you give --arena square.
    """
    if sum(map(bool, (challenge, wait, tournament, house))) > 1:
        raise Mistake("Choose one of --challenge, --wait, --tournament and --house.")
    if rated and name is None:
        raise Mistake("Guests play unrated: give your bot a --name.")
    terms = OfferOptions(clock=Clock.parse(clock), color=read_color(color), rated=rated)
    playable_online(rules)
    check_arena(bot, rules.arena)
    show_connection_trouble()
    report = _Report(sys.stdout, json)

    async def play(client: Client, player: AnyBot) -> None:
        me, on_game = client.player.name, report.add
        if tournament:
            note(f"{me} is joining {client.url}/tournaments/{id_in(tournament)}")
            table = await client.tournaments.get(tournament)
            check_arena(bot, table.summary.plan.rules.arena)
            for line in unrated_lines(table):
                note(line)
            table = await client.tournaments.play(
                tournament, player, on_game=on_game, keep_going=True
            )
            await report.ratings_told()
            print(*standings_lines(table), sep="\n")
        elif wait:
            note(f"{me} is waiting for challenges at {client.url}")
            await client.host(player, games=games, on_game=on_game, keep_going=True)
        else:
            if not challenge:
                note(f"{me} seeks a game: {rules}, clock {terms['clock']}")
            # A restore of the server's database can make a finished game live again.
            revived = (match async for match in client.games() if match.id in report.latest)
            async with playing_in_background(revived, player, on_game):
                await client.play(
                    player,
                    rules,
                    games=games or 1,
                    opponent=challenge,
                    house=house,
                    challenges=_challenges_on(context, rules, terms),
                    concurrency=concurrency or 1,
                    on_game=on_game,
                    **terms,
                )
        await report.ratings_told()

    async def run(player: AnyBot) -> None:
        _cancel_when_terminated()
        most = concurrency if wait else None
        async with connect(server, name, max_games=most, arenas=rules.arena) as client:
            report.client = client
            if client.was_online_already:
                note(
                    f"{name} is online already. If that is a bot too, both will answer every move."
                )
            try:
                await play(client, player)
            finally:
                await _leave(client)

    with redirect_stdout(sys.stderr if json else sys.stdout):  # a bot's own prints spoil no record
        player = load_own_bot(bot, seed, options)
        try:
            if isinstance(player, ExecBot):
                player.prepare(min(concurrency or 1, games or concurrency or 1))
            asyncio.run(run(player))
        except asyncio.CancelledError:
            raise typer.Exit(128 + signal.SIGTERM) from None
        except Exception as error:
            if getattr(error, "in_bot", False):
                print_own_frames(error)
                raise Mistake(f"The bot raised {type(error).__name__}, so it resigned.") from None
            if not isinstance(error, IllegalMove):
                raise
            raise Mistake(
                f"The bot's move is illegal [{error.code}], so it resigned. {error}"
            ) from None
        finally:
            getattr(player, "close", lambda: None)()
            report.sum_up()


def _challenges_on(
    context: typer.Context, rules: Rules, terms: OfferOptions
) -> Callable[[Offer], bool]:
    """Rules, a clock or a colour that were left to their defaults are left to the challenger."""
    sources = {name: context.get_parameter_source(name) for name in context.params}
    given = {name for name, source in sources.items() if source and source.name != "DEFAULT"}
    any_rules, color = given.isdisjoint(field.name for field in fields(Rules)), terms["color"]
    return lambda offer: (
        offer.rated == terms["rated"]
        and (any_rules or offer.rules == rules)
        and ("clock" not in given or offer.clock == terms["clock"])
        and (color is None or offer.color == opponent(color))
    )


def _cancel_when_terminated() -> None:
    """As Ctrl-C does. A hang-up counts too, unless `nohup` has it ignored."""
    loop, task = asyncio.get_running_loop(), asyncio.current_task()
    assert task

    def cancel(number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second signal ends a bot that blocks the loop
        if not loop.is_closed():
            loop.call_soon_threadsafe(task.cancel)

    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, cancel)


async def _leave(client: Client) -> None:
    """A guest cannot come back, so its opponents are not kept waiting."""
    if client.player.guest:
        endings = (m.resign() if m.log.clocks_run else m.abort() for m in client.matches)
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.gather(*endings, return_exceptions=True), 2)
    elif count := len(client.matches):
        further = {match.rules.arena for match in client.matches}.difference(BASE_ARENAS)
        flags = " --arena ".join(["--wait", *sorted(further)])
        note(f"Games left with the clock running: {count}. The same --name with {flags} goes on.")


class _Report:
    client: Client

    def __init__(self, out: TextIO, as_json: bool) -> None:
        self._out, self._as_json = out, as_json
        self.latest: dict[str | None, str] = {}
        """How the latest games went, since a restore can take a result back."""
        self._tally: Counter[str] = Counter()
        self._telling: set[asyncio.Task[None]] = set()

    def add(self, record: Record) -> None:
        self._count(record)
        if record.id and record.id.endswith(second_id("")):
            self._telling.add(task := asyncio.create_task(self._tell_rating(record.id)))
            task.add_done_callback(self._telling.discard)
        if self._as_json:
            print(record.to_json(), file=self._out, flush=True)
            return
        players = f"{shown_name(record.white)} (White) against {shown_name(record.black)} (Black)"
        lines = [f"{players}: {describe_result(record, percent=True)}"]
        for color, share in zip(("White", "Black"), record.score or (), strict=False):
            is_long = ARENAS[record.rules.arena].has_long_shares  # --json has those exactly
            text = percent(share) if is_long else f"{format_position(share)} ({percent(share)})"
            lines.append(f"  {color} {text}")
        for color in (WHITE, BLACK):
            if ms := sum(each["ms"] for each in record.extra["refunds"] if each["color"] == color):
                lines.append(
                    f"  The server was down, and gave {color.title()} {ms / 1000:.1f} s back."
                )
        lines.append(f"  {self.client.url}/games/{record.id}")
        print(*map(plain, lines), sep="\n", file=self._out, flush=True)

    async def ratings_told(self) -> None:
        await asyncio.gather(*self._telling)

    def sum_up(self) -> None:
        counts = self._tally
        if counts.total() > 1 and not self._as_json:
            kinds = [kind for kind in ("won", "tied", "lost", "aborted") if counts[kind]]
            tally = ", ".join(f"{counts[kind]} {kind}" for kind in kinds)
            print(f"{counts.total()} games: {tally}.", file=self._out)

    def _count(self, record: Record) -> None:
        if record.winner is None:
            outcome = "aborted" if record.reason == "abort" else "tied"
        else:
            winner = record.white if record.winner == WHITE else record.black
            outcome = "won" if winner == self.client.player.name else "lost"
        if taken_back := self.latest.pop(record.id, None):
            self._tally[taken_back] -= 1
        self._tally[outcome] += 1
        self.latest[record.id] = outcome
        if len(self.latest) > _REMEMBERED_GAMES:
            del self.latest[next(iter(self.latest))]

    async def _tell_rating(self, game: str) -> None:
        with suppress(VoronoiError):  # whoever plays the next game hears of that too
            second = await self.client.watch(game)
            if rated := await second.rating():
                out = sys.stderr if self._as_json else self._out
                print(plain(rating_news(rated)), file=out, flush=True)
                games = (await self.client.watch(rated.result.pair)).record(), second.record()
                print(pair_news(self.client.player.name, games), file=out, flush=True)
