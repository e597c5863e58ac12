"""What the commands that connect have in common."""

import logging
from typing import Annotated

from voronoi_protocol import BLACK, WHITE, Color, Refused
from voronoi_protocol.errors import quoted

from ..errors import Mistake
from ..online.addresses import parse_addresses
from ..online.blocking import BlockingClient
from ..online.tokens import has_token
from ..text import plain
from .options import option

ColorName = Annotated[
    str | None, option("--color", metavar="COLOR", help="Your side: white, black or random.")
]
ClockText = Annotated[
    str, option("--clock", metavar="CLOCK", help="Seconds plus increment: 60+1, or 5m+2.")
]
Opponent = Annotated[
    str | None, option("--challenge", metavar="NAME", help="Play this player or house bot.")
]
House = Annotated[bool, option("--house", help="Let a house bot play you if nobody else does.")]
Rated = Annotated[bool, option("--rated", help="Play rated pairs, with colours swapped.")]


def read_color(text: str | None) -> Color | None:
    colors: dict[str, Color | None] = {WHITE: WHITE, BLACK: BLACK, "random": None}
    try:
        return colors[(text or "random").strip().lower()]
    except KeyError:
        raise Mistake(f"--color is white, black or random, not {quoted(text)}.") from None


def reader(server: str, needs: str | None = None) -> BlockingClient:
    """It makes no account, but on a server of the first release, which has no other way in."""
    return BlockingClient(server, bot=False, read_only=True, needs=needs)


def required(name: str | None) -> str:
    if name is None:
        raise Mistake("Say who you are, with --name.")
    return name


def account_holder(server: str, name: str | None, needs: str | None = None) -> BlockingClient:
    """Sign in to an account that there is. Plain signing in would claim a mistyped name."""
    name = required(name)
    if not has_token(parse_addresses(server), name):
        raise Mistake(
            f"No token for {quoted(name)} on that server is kept here. "
            "Check the name and --server, or bring it with voronoi token --save."
        )
    try:
        with reader(server, needs or "read_only") as client:
            client.profile(name)
    except Refused as refusal:
        if needs or refusal.code != "unsupported":
            raise
    return BlockingClient(server, name, bot=False)


def show_connection_trouble() -> None:
    """Let the library's warnings, such as a lost connection, reach standard error."""

    class Plain(logging.Formatter):
        def formatMessage(self, record: logging.LogRecord) -> str:
            return f"voronoi: {plain(record.getMessage())}"

    handler = logging.StreamHandler()
    handler.setFormatter(Plain())
    logging.getLogger("voronoi_client").addHandler(handler)
