"""`connect`, which makes a client."""

from collections.abc import Sequence
from ssl import SSLContext
from typing import Literal, TypedDict, Unpack

from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.codecs import CODECS
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import Hello

from .addresses import parse_addresses
from .client import Client
from .dialer import Dialer
from .errors import BadSetting
from .terms import arena_names, build
from .tokens import TokenFile, environment_token


class Options(TypedDict, total=False):
    """How to connect."""

    token: str | None
    """Instead of `VORONOI_TOKEN`, or the one kept in the config folder."""
    bot: bool
    """True unless a person will play. It marks the name as a bot's for good."""
    max_games: int | None
    """The most games to be in at once."""
    arenas: Sequence[str] | str
    """Those to play beside the circle and the line, like `["square"]`. See `Client.opt_in`."""
    read_only: bool
    """Be shown every arena. With no name: make no guest account, and only ask and watch."""
    needs: str | None
    """One of `welcome.features`. A server without it is `Refused` as `unsupported`."""
    encoding: Literal["msgpack", "json"]
    heartbeat: float
    """Seconds between pings, and to wait for each answer: 10."""
    patience: float | None
    """Seconds to keep trying after a lost connection: for ever."""
    ssl: SSLContext | None


def connect(
    server: str | Sequence[str] | None = None, name: str | None = None, **options: Unpack[Options]
) -> Client:
    """`async with connect("host:8765", "ada") as client:`, or `await connect(…)` and `close()`.

    `server` may list several addresses for failover. With no `name` you are a guest.
    """
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"connect() got an unexpected keyword argument {min(unknown)!r}")
    addresses, token, tokens = parse_addresses(server), options.get("token"), None
    if name is not None and not (token := token or environment_token()):
        tokens = TokenFile(addresses, name)
        token = tokens.read_or_make()
    encoding = options.get("encoding", "msgpack")
    if (codec := CODECS.get(f"voronoi.v1.{encoding}")) is None:
        raise BadSetting(f"The encoding is msgpack or json, not {quoted(encoding)}.")
    bot, max_games = options.get("bot", True), options.get("max_games")
    read_only = (name is None and options.get("read_only")) or None
    hello = build(Hello, name=name, token=token, bot=bot, max_games=max_games, read_only=read_only)
    heartbeat, patience = options.get("heartbeat", 10), options.get("patience")
    ssl, needs = options.get("ssl"), options.get("needs")
    played = arena_names(options.get("arenas") or ())
    seen = set(ARENAS) if options.get("read_only") else played.copy()
    dialer = Dialer(addresses, hello, codec, heartbeat, patience, ssl, needs, played, seen)
    return Client(dialer, tokens)
