"""`connect`, which makes a client, and its options."""

from collections.abc import Sequence
from ssl import SSLContext
from typing import Literal, TypedDict, Unpack

from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.codecs import CODECS
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import Hello

from .addresses import parse_addresses
from .arguments import arena_names, build
from .client import Client
from .dialer import Dialer
from .errors import BadSetting
from .tokens import TokenFile, environment_token


class Options(TypedDict, total=False):
    """The keyword arguments of `connect`, whose docstring describes them."""

    token: str | None
    bot: bool
    max_games: int | None
    arenas: Sequence[str] | str
    read_only: bool
    needs: str | None
    encoding: Literal["msgpack", "json"]
    heartbeat: float
    patience: float | None
    ssl: SSLContext | None


def connect(
    server: str | Sequence[str] | None = None, name: str | None = None, **options: Unpack[Options]
) -> Client:
    """Return a `Client`, which signs in when it is awaited or entered.

    Use it as `async with connect("host:8765", "ada") as client:`, or await it and later `close` it.
    `server` may list several addresses for failover; the default is `VORONOI_SERVER`, or else this
    machine. A `name` is claimed on first use, and without one you are a guest. The options are:

    token       The name's secret. The default is `VORONOI_TOKEN`, or else a token that is made on
                first use and saved in the config folder.
    bot         True unless a person will play. It marks the name as a bot's for good.
    max_games   The most games to be in at once.
    arenas      The arenas to play besides the circle and the line, such as `["square"]`.
    read_only   See every arena. With no name, make no guest account, and only query and watch.
    needs       A feature that the server must have, such as `"accounts"`.
    encoding    `"msgpack"`, the default, or `"json"`.
    heartbeat   The seconds between pings, and the timeout for each answer. The default is 10.
    patience    The seconds to keep trying after a lost connection. The default is for ever.
    ssl         The `SSLContext` for a `wss://` or `https://` address.

    A malformed address or an unusable token file raises `BadSetting`. Signing in raises
    `ConnectionLost` if no server answers, and `Refused` if the name or the token is rejected or
    the server lacks a needed feature or arena.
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
    to_play = arena_names(options.get("arenas") or ())
    to_see = set(ARENAS) if options.get("read_only") else to_play.copy()
    dialer = Dialer(addresses, hello, codec, heartbeat, patience, ssl, needs, to_play, to_see)
    return Client(dialer, tokens)
