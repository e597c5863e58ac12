"""Options that several commands share. Each also reads a `VORONOI_…` environment variable."""

import functools
import inspect
import re
from collections.abc import Callable
from typing import Annotated, Any

import typer

from voronoi_protocol import Rules
from voronoi_protocol.arenas import ARENA_CHOICE

from ..errors import Mistake

Command = Callable[..., None]


def option(*flags: str, help: str, **more: Any) -> Any:
    """Return a Typer option that also reads an environment variable named after its last flag.

    For `--move-time`, the variable is `VORONOI_MOVE_TIME`.
    """
    variable = "VORONOI_" + flags[-1].partition("/")[0].lstrip("-").replace("-", "_").upper()
    return typer.Option(*flags, help=help, envvar=variable, show_envvar=False, **more)


Json = Annotated[bool, option("--json", help="Print JSON, and nothing else, on standard output.")]
Plain = Annotated[
    bool, option("--plain", help="Print plain lines, as for a pipe, and redraw nothing.")
]
ScreenReader = Annotated[
    bool, option("--screen-reader", help="Describe each move in sentences, and draw no board.")
]
Seed = Annotated[int | None, option("--seed", help="The same seed gives the same choices.")]
Server = Annotated[
    str,
    option(
        "--server",
        metavar="ADDRESS",
        help="A ws:// or http:// address, or host:port. Several, comma-separated, for failover.",
    ),
]
Name = Annotated[
    str | None,
    option("--name", help="Your name, which is claimed on first use. Without it you are a guest."),
]
BotOptions = Annotated[
    list[str] | None,
    option("--option", metavar="NAME=VALUE", help="For a built-in bot, like epsilon=1/1000."),
]


def read_bot_options(options: list[str] | None) -> dict[str, str]:
    """Parse each `--option NAME=VALUE` into a dictionary, or raise `Mistake`."""
    pairs = [text.partition("=") for text in options or ()]
    for name, equals, _ in pairs:
        if not equals or name in ("seed", "spec", "name"):
            raise Mistake(f"--option takes NAME=VALUE, like epsilon=1/1000, not {name!r}.")
    return {name.strip(): value for name, _, value in pairs}


def with_rules(n: int = 5) -> Callable[[Command], Command]:
    """Return a decorator that adds the rules' options to a command, and passes it `rules`.

    `n` is the default of `-n`.
    """

    def build_rules(
        arena: Annotated[str, option("--arena", help=f"{ARENA_CHOICE}.")] = "circle",
        n: Annotated[int, option("-n", help="Points per player.")] = n,
        batches: Annotated[
            str,
            option("--batches", help="single, mirror, free, a size, or each turn's: 1,1,2,2."),
        ] = "single",
        free_opening: Annotated[
            bool, option("--free-opening", help="Lift the limit on White's first batch.")
        ] = False,
        grid: Annotated[
            int | None, option("--grid", help="Allow only multiples of 1/GRID.")
        ] = None,
        touching: Annotated[
            bool, option("--touching", help="Let a point sit against an opponent's: 1/4+.")
        ] = False,
        spacing: Annotated[
            str | None,
            option("--spacing", help="On the square, the least distance between points: 1/15."),
        ] = None,
    ) -> Rules:
        """Build `Rules` from the options. This signature is what declares them to Typer."""
        sizes = _parse_batches(batches)
        return Rules(arena.strip().lower(), n, sizes, free_opening, grid, touching, spacing)

    def decorate(command: Command) -> Command:
        """Wrap a command so that Typer sees the rules' options in place of its `rules`."""
        added = inspect.signature(build_rules).parameters
        own = [p for p in inspect.signature(command).parameters.values() if p.name != "rules"]

        @functools.wraps(command)
        def wrapper(**values: Any) -> None:
            """Call the command with the values of the rules' options combined into `rules`."""
            command(rules=build_rules(**{name: values.pop(name) for name in added}), **values)

        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *added.values())]
        vars(wrapper)["__signature__"] = inspect.Signature(parameters)
        wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
        return wrapper

    return decorate


def _parse_batches(text: str) -> str | int | list[int]:
    """Parse `--batches`: `3` is every batch's size, and `1,1,2,2` gives a size for each turn.

    Other text, such as `mirror`, is returned in lower case for `Rules` to validate.
    """
    sizes = re.split(r"[\s,;]+", text.strip().strip("[]").strip())
    if not all(re.fullmatch(r"[0-9]{1,9}", size) for size in sizes):
        return text.strip().lower()
    return int(sizes[0]) if len(sizes) == 1 else [int(size) for size in sizes]
