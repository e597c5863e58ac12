"""`voronoi bot`: letting a bot play on a server."""

import asyncio
import logging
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
from voronoi_protocol.messages.parts import Clock, Offer, validate_online_rules
from voronoi_protocol.numerals import percent
from voronoi_protocol.positions import format_position

from ..bots import check_arena
from ..bots.external import ExecBot
from ..bots.hosting import print_own_frames
from ..errors import Mistake
from ..online.addresses import DEFAULT_SERVER
from ..online.arguments import OfferOptions
from ..online.autoplay import playing_in_background
from ..online.client import Client
from ..online.connecting import connect
from ..online.links import parse_id
from ..online.thinking import AnyBot
from ..terminal.phrases import describe_pair, describe_rating, shown_name
from ..terminal.tournament_table import standings_lines, unrated_lines
from ..text import plain
from .app import note
from .contest_options import BOT_HELP
from .online import ClockText, ColorName, House, Opponent, Rated, TournamentId, parse_color
from .options import BotOptions, Json, Name, Seed, Server, option, with_rules
from .own_bot import load_own_bot

_REMEMBERED_GAMES = 1000


@with_rules()
def command(
    context: typer.Context,
    bot: Annotated[str, typer.Argument(help=BOT_HELP)],
    rules: Rules,
    challenge: Opponent = None,
    wait: Annotated[bool, option("--wait", help="Only accept challenges, until stopped.")] = False,
    tournament: TournamentId = None,
    house: House = False,
    games: Annotated[
        int | None, option("--games", min=1, help="Games to play: 1, or with --wait no limit.")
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
    terms = OfferOptions(clock=Clock.parse(clock), color=parse_color(color), rated=rated)
    validate_online_rules(rules)
    check_arena(bot, rules.arena)
    _log_warnings_to_stderr()
    report = _ResultPrinter(sys.stdout, json)

    async def play(client: Client, player: AnyBot) -> None:
        """Play the tournament, the incoming challenges or the sought games that were asked for."""
        me, on_game = client.player.name, report.add
        if tournament:
            note(f"{me} is joining {client.url}/tournaments/{parse_id(tournament)}")
            table = await client.tournaments.get(tournament)
            check_arena(bot, table.summary.plan.rules.arena)
            for line in unrated_lines(table):
                note(line)
            table = await client.tournaments.play(
                tournament, player, on_game=on_game, keep_going=True
            )
            await report.wait_for_ratings()
            print(*standings_lines(table), sep="\n")
        elif wait:
            note(f"{me} is waiting for challenges at {client.url}")
            await client.host(player, games=games, on_game=on_game, keep_going=True)
        else:
            if not challenge:
                note(f"{me} seeks a game: {rules}, clock {terms['clock']}")
            # A restore of the server's database can make a finished game live again.
            revived = (match async for match in client.games() if match.id in report.outcomes)
            async with playing_in_background(revived, player, on_game):
                await client.play(
                    player,
                    rules,
                    games=games or 1,
                    opponent=challenge,
                    house=house,
                    challenges=_challenge_filter(context, rules, terms),
                    concurrency=concurrency or 1,
                    on_game=on_game,
                    **terms,
                )
        await report.wait_for_ratings()

    async def run(player: AnyBot) -> None:
        """Connect, let the bot play, and deal with any games that are left when it stops."""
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
                await _leave_live_games(client)

    with redirect_stdout(sys.stderr if json else sys.stdout):  # keep a bot's prints out of JSON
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
            report.print_tally()


def _challenge_filter(
    context: typer.Context, rules: Rules, terms: OfferOptions
) -> Callable[[Offer], bool]:
    """Return a test of whether a challenge has the terms that the command line gave.

    Rules, a clock or a colour that were left to their defaults are the challenger's to choose.
    """
    sources = {name: context.get_parameter_source(name) for name in context.params}
    given = {name for name, source in sources.items() if source and source.name != "DEFAULT"}
    any_rules, color = given.isdisjoint(field.name for field in fields(Rules)), terms["color"]
    return lambda offer: (
        offer.rated == terms["rated"]
        and (any_rules or offer.rules == rules)
        and ("clock" not in given or offer.clock == terms["clock"])
        and (color is None or offer.color == opponent(color))
    )


def _log_warnings_to_stderr() -> None:
    """Print the library's warnings, such as of a lost connection, on standard error."""

    class OneLineFormatter(logging.Formatter):
        def formatMessage(self, record: logging.LogRecord) -> str:
            return f"voronoi: {plain(record.getMessage())}"

    handler = logging.StreamHandler()
    handler.setFormatter(OneLineFormatter())
    logging.getLogger("voronoi_client").addHandler(handler)


def _cancel_when_terminated() -> None:
    """Make SIGTERM and SIGHUP cancel the current task, as Ctrl-C does.

    A signal that is being ignored, as SIGHUP is under `nohup`, stays ignored.
    """
    loop, task = asyncio.get_running_loop(), asyncio.current_task()
    assert task

    def cancel(number: int, frame: object) -> None:
        """Handle a termination signal by cancelling the bot's task. A second signal kills it."""
        signal.signal(number, signal.SIG_DFL)  # a second signal ends a bot that blocks the loop
        if not loop.is_closed():
            loop.call_soon_threadsafe(task.cancel)

    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, cancel)


async def _leave_live_games(client: Client) -> None:
    """Resign or abort a guest's live games, or tell a named player how to resume theirs.

    A guest cannot come back, so its opponents should not be kept waiting.
    """
    if client.player.guest:
        endings = (m.resign() if m.log.clocks_run else m.abort() for m in client.matches)
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.gather(*endings, return_exceptions=True), 2)
    elif count := len(client.matches):
        extra_arenas = {match.rules.arena for match in client.matches}.difference(BASE_ARENAS)
        flags = " --arena ".join(["--wait", *sorted(extra_arenas)])
        note(f"Games left with the clock running: {count}. The same --name with {flags} goes on.")


class _ResultPrinter:
    """The command's output: each game's result, each change of rating, and a final tally."""

    client: Client

    def __init__(self, out: TextIO, as_json: bool) -> None:
        self._out, self._as_json = out, as_json
        self.outcomes: dict[str | None, str] = {}
        """The outcomes of the latest games by id, since a restore can take a result back."""
        self._tally: Counter[str] = Counter()
        self._rating_tasks: set[asyncio.Task[None]] = set()

    def add(self, record: Record) -> None:
        """Count and print a finished game. After a pair's second game, print its rating too."""
        self._count(record)
        if record.id and record.id.endswith(second_id("")):
            self._rating_tasks.add(task := asyncio.create_task(self._print_rating(record.id)))
            task.add_done_callback(self._rating_tasks.discard)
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

    async def wait_for_ratings(self) -> None:
        """Wait until every pending change of rating has been printed."""
        await asyncio.gather(*self._rating_tasks)

    def print_tally(self) -> None:
        """Print how many games were won, tied, lost and aborted, if there were several."""
        counts = self._tally
        if counts.total() > 1 and not self._as_json:
            kinds = [kind for kind in ("won", "tied", "lost", "aborted") if counts[kind]]
            tally = ", ".join(f"{counts[kind]} {kind}" for kind in kinds)
            print(f"{counts.total()} games: {tally}.", file=self._out)

    def _count(self, record: Record) -> None:
        """Add a game's outcome to the tally, in place of any earlier outcome of the same game."""
        if record.winner is None:
            outcome = "aborted" if record.reason == "abort" else "tied"
        else:
            winner = record.white if record.winner == WHITE else record.black
            outcome = "won" if winner == self.client.player.name else "lost"
        if taken_back := self.outcomes.pop(record.id, None):
            self._tally[taken_back] -= 1
        self._tally[outcome] += 1
        self.outcomes[record.id] = outcome
        if len(self.outcomes) > _REMEMBERED_GAMES:
            del self.outcomes[next(iter(self.outcomes))]

    async def _print_rating(self, game: str) -> None:
        """Wait for the rating change from a two-game pair, and print it with the pair's score.

        `game` is the id of the pair's second game.
        """
        with suppress(VoronoiError):  # the task that plays the next game raises it too
            second = await self.client.watch(game)
            if rated := await second.rating():
                out = sys.stderr if self._as_json else self._out
                print(plain(describe_rating(rated)), file=out, flush=True)
                games = (await self.client.watch(rated.result.pair)).record(), second.record()
                print(describe_pair(self.client.player.name, games), file=out, flush=True)
