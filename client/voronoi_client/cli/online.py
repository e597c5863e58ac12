"""The options and the ways of signing in that the online commands share."""

from typing import Annotated

from voronoi_protocol import BLACK, WHITE, Color, Refused
from voronoi_protocol.errors import quoted

from ..errors import Mistake
from ..online.addresses import parse_addresses
from ..online.blocking import BlockingClient
from ..online.tokens import has_token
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
TournamentId = Annotated[
    str | None, option("--tournament", metavar="ID", help="Enter this tournament, and play it.")
]
House = Annotated[bool, option("--house", help="Let a house bot play you if nobody else does.")]
Rated = Annotated[bool, option("--rated", help="Play rated pairs, with colours swapped.")]


def parse_color(text: str | None) -> Color | None:
    """Parse `--color` as a colour, or None for random. Anything else raises `Mistake`."""
    colors: dict[str, Color | None] = {WHITE: WHITE, BLACK: BLACK, "random": None}
    try:
        return colors[(text or "random").strip().lower()]
    except KeyError:
        raise Mistake(f"--color is white, black or random, not {quoted(text)}.") from None


def read_only_client(server: str, needs: str | None = None) -> BlockingClient:
    """Return a read-only client, for which the server makes no account.

    A server of the first release has no read-only connections, so there it is a guest.
    """
    return BlockingClient(server, bot=False, read_only=True, needs=needs)


def require_name(name: str | None) -> str:
    """Return the value of `--name`, or raise `Mistake` if it was not given."""
    if name is None:
        raise Mistake("Say who you are, with --name.")
    return name


def existing_account_client(
    server: str, name: str | None, needs: str | None = None
) -> BlockingClient:
    """Return a client for an existing account, whose token must be saved or in the environment.

    The account is looked up first, since signing in would claim a mistyped name.
    """
    name = require_name(name)
    if not has_token(parse_addresses(server), name):
        raise Mistake(
            f"No token for {quoted(name)} on that server is kept here. "
            "Check the name and --server, or bring it with voronoi token --save."
        )
    try:
        with read_only_client(server, needs or "read_only") as client:
            client.profile(name)
    except Refused as refusal:
        if needs or refusal.code != "unsupported":
            raise
    return BlockingClient(server, name, bot=False)
