"""`voronoi event`: tournaments on a server."""

import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from voronoi_protocol import Rules
from voronoi_protocol.contests import SCORINGS
from voronoi_protocol.errors import quoted

from ..errors import Mistake
from ..online.addresses import DEFAULT_SERVER, parse_addresses
from ..online.blocking import BlockingClient
from ..terminal.tournament_table import headline, standings_lines, unrated_lines
from ..text import counted, plain
from .app import new_app, note
from .contest_tables import print_results
from .event_report import fetch_records, write_report
from .online import ClockText, Rated, existing_account_client, read_only_client, require_name
from .options import Json, Name, Server, option, with_rules

Id = Annotated[str, typer.Argument(help="The tournament's id or link.")]

command = new_app(
    "Create, start and follow tournaments on a server.\n\n"
    "A bot enters with `voronoi bot BOT --tournament ID`, and a person on the web page.",
    needs_command=False,
)


@command.command()
@with_rules()
def create(
    title: Annotated[str, typer.Argument(help="What to call it.")],
    rules: Rules,
    format: Annotated[
        str, option("--format", help="round-robin, swiss, knockout or arena.")
    ] = "round-robin",
    pairs: Annotated[int, option("--pairs", help="Pairs of games in each meeting.")] = 1,
    rounds: Annotated[int | None, option("--rounds", help="For Swiss.")] = None,
    minutes: Annotated[
        float | None, option("--minutes", min=0.02, max=1440, help="How long an arena lasts.")
    ] = None,
    starts_in: Annotated[
        float | None,
        option("--starts-in", min=0.01, max=500_000, help="Minutes. Without it, you start it."),
    ] = None,
    first_move: Annotated[
        float, option("--first-move", min=0.1, max=3600, help="Seconds until a no-show forfeits.")
    ] = 60,
    random_plies: Annotated[int, option("--random-plies", help="Of each random opening.")] = 2,
    scoring: Annotated[
        str | None,
        option("--scoring", help="What wins a pair: games, or territory as on the square."),
    ] = None,
    house_bots: Annotated[
        list[str] | None, option("--house-bot", metavar="NAME", help="Enter this house bot.")
    ] = None,
    clock: ClockText = "300+2",
    rated: Rated = False,
    server: Server = DEFAULT_SERVER,
    name: Name = None,
) -> None:
    """Create a tournament, and print its id."""
    if any(number != number for number in (minutes, starts_in, first_move)):
        raise Mistake("A time is a number, not nan.")
    if (format.strip().lower() == "arena") != (minutes is not None):
        raise Mistake("--format arena needs --minutes, and no other format takes it.")
    if scoring is not None and (scoring := scoring.strip().lower()) not in SCORINGS:
        raise Mistake(f"--scoring is {' or '.join(SCORINGS)}, not {quoted(scoring)}.")
    with BlockingClient(server, require_name(name), bot=False) as client:
        summary = client.tournaments.create(
            title,
            rules,
            format=format.strip().lower(),
            pairs=pairs,
            rounds=rounds,
            duration_ms=None if minutes is None else round(minutes * 60_000),
            starts_at=None if starts_in is None else round((time.time() + starts_in * 60) * 1000),
            start_ms=round(first_move * 1000),
            random_plies=random_plies,
            house=house_bots or [],
            scoring=scoring,
            clock=clock,
            rated=rated,
        )
        warnings = unrated_lines(client.tournaments.get(summary.id)) if rated else []
    page = f"{parse_addresses(server)[0].page}/tournaments/{summary.id}"
    print(headline(summary), *warnings, plain(page), sep="\n", file=sys.stderr)
    print(plain(summary.id))


@command.command("list")
def list_(
    after: Annotated[
        str | None, option("--after", metavar="NEXT", help="Go on from where a page ended.")
    ] = None,
    everything: Annotated[bool, option("--all", help="Every page.")] = False,
    server: Server = DEFAULT_SERVER,
) -> None:
    """Show a page of tournaments: the open and running ones, and the latest that are over."""
    with read_only_client(server, "tournament_pages" if after else None) as client:
        pages = [client.tournaments.page(after)]
        while everything and pages[-1].next:
            pages.append(client.tournaments.page(pages[-1].next))
    lines = {it.id: f"{plain(it.id)}  {headline(it)}" for p in pages for it in p.tournaments}
    nothing = "There are no more tournaments." if after else "There are no tournaments yet."
    print("\n".join(lines.values()) or nothing)
    if more := pages[-1].next:
        note(f"There are more: add --after {more}, or --all.")


@command.command()
def show(
    id: Id,
    wait: Annotated[bool, option("--wait", help="Wait until it is over.")] = False,
    json: Json = False,
    server: Server = DEFAULT_SERVER,
) -> None:
    """Print the standings."""
    with read_only_client(server) as client:
        table = client.tournaments.result(id) if wait else client.tournaments.get(id)
    if json:
        print(table.model_dump_json(exclude={"id", "type"}))
    else:
        print(*standings_lines(table), sep="\n")


@command.command()
def records(id: Id, server: Server = DEFAULT_SERVER) -> None:
    """Print the record of each finished game, as JSON Lines."""
    with read_only_client(server) as client:
        games = [game for game in client.tournaments.games(id) if game.reason is not None]
        pruned = len(games)
        for record in fetch_records(client, games):
            print(record.to_json())
            pruned -= 1
    if pruned:
        note(f"Left out {counted(pruned, 'game')} whose moves the server's operator has pruned.")


@command.command()
def report(
    id: Id,
    out: Annotated[Path, option("--out", metavar="FOLDER", help="Where to write the files.")],
    server: Server = DEFAULT_SERVER,
) -> None:
    """Write the games, CSV files and an HTML report, as an offline tournament does."""
    with read_only_client(server) as client:
        outcome, rows = write_report(client, id, out.expanduser())
    print_results(outcome, rows, sys.stdout)
    note(f"Report: {out / 'report.html'}")


@command.command()
def start(id: Id, server: Server = DEFAULT_SERVER, name: Name = None) -> None:
    """Start a tournament of yours."""
    with existing_account_client(server, name) as client:
        print(headline(client.tournaments.start(id)))


@command.command()
def cancel(id: Id, server: Server = DEFAULT_SERVER, name: Name = None) -> None:
    """Cancel a tournament of yours."""
    with existing_account_client(server, name) as client:
        print(headline(client.tournaments.cancel(id)))


@command.command()
def withdraw(id: Id, server: Server = DEFAULT_SERVER, name: Name = None) -> None:
    """Leave a tournament. Your remaining pairs are walkovers."""
    with existing_account_client(server, name) as client:
        print(headline(client.tournaments.withdraw(id)))


@command.command()
def remove(
    id: Id,
    entrant: Annotated[str, typer.Argument(metavar="NAME", help="The entrant.")],
    server: Server = DEFAULT_SERVER,
    name: Name = None,
) -> None:
    """Take an entrant out of a tournament of yours. They cannot join it again."""
    with existing_account_client(server, name, "remove_entrant") as client:
        print(headline(client.tournaments.remove(id, entrant)))
