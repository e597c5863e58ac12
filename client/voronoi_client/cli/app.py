"""Building and running a Typer app, so that a mistake is one line on standard error.

A command reports a mistake by raising a `VoronoiError`, which is a `Mistake` if no other type fits.
Any other exception, such as one in a user's bot, keeps its traceback.
"""

import sys
from importlib.metadata import version
from typing import Annotated, NoReturn

import typer

from voronoi_protocol import VoronoiError

from ..text import plain
from .output_encoding import prepare_output


def note(text: str) -> None:
    """Print a line on standard error, with its control characters escaped."""
    print(plain(text), file=sys.stderr, flush=True)


def new_app(summary: str, *, needs_command: bool = True) -> typer.Typer:
    """Return a Typer app with plain help, `-h`, and no shell completion.

    With `needs_command` it has `--version`, and prints its help when given no subcommand.
    """
    app = typer.Typer(
        help=summary,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    if needs_command:
        app.callback(invoke_without_command=True)(_print_help_if_no_command)
    return app


def run(app: typer.Typer, name: str) -> NoReturn:
    """Run an app as the program `name`, and exit. A mistake is one line on standard error."""
    prepare_output()
    try:
        status = app(prog_name=name, standalone_mode=False)
    except typer.TyperException as error:
        _fail(name, error.format_message(), error.exit_code)
    except VoronoiError as error:
        if getattr(error, "in_bot", False):
            raise
        _fail(name, error, 1)
    except typer.Abort:
        sys.exit(130)
    sys.exit(status if isinstance(status, int) else 0)


def _show_version(wanted: bool) -> None:
    """Print the version and exit, if `--version` was given."""
    if wanted:
        print(f"voronoi-game {version('voronoi-game')}")
        raise typer.Exit


Version = Annotated[
    bool,
    typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
]


def _print_help_if_no_command(context: typer.Context, version: Version = False) -> None:
    if context.invoked_subcommand is None:
        print(context.get_help())


def _fail(name: str, cause: object, status: int) -> NoReturn:
    """Print `name: cause` on standard error, and exit with `status`."""
    note(f"{name}: {cause}")
    sys.exit(status)
