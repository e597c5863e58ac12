"""Parsing server addresses, such as `localhost:8765` or `https://host/path`."""

import os
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlsplit

from voronoi_protocol.errors import quoted

from .errors import BadSetting

DEFAULT_SERVER = "127.0.0.1:8765"

_IS_SECURE_SCHEME = {"ws": False, "http": False, "wss": True, "https": True}
_LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "::1", "0.0.0.0")


class Address(NamedTuple):
    """Where a server listens. `secure` means TLS, and `prefix` is its path behind a proxy."""

    host: str
    port: int
    secure: bool
    prefix: str

    @property
    def is_local(self) -> bool:
        """Whether the host is this machine."""
        return self.host in _LOOPBACK_HOSTS

    @property
    def websocket(self) -> str:
        """The URL that a client connects to."""
        return f"ws{self._url_tail}/ws"

    @property
    def page(self) -> str:
        """The URL of the server's web page."""
        return f"http{self._url_tail}"

    @property
    def _url_tail(self) -> str:
        """The part of both URLs that follows `ws` or `http`, such as `s://host:8443`."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        port = "" if self.port == (443 if self.secure else 80) else f":{self.port}"
        return f"{'s' * self.secure}://{host}{port}{self.prefix}"


def parse_addresses(servers: str | Sequence[str] | None) -> list[Address]:
    """Parse a list of server addresses, or a string of them with commas between.

    None stands for `VORONOI_SERVER`, or else this machine. A malformed address raises `BadSetting`.
    """
    if servers is None:
        servers = os.environ.get("VORONOI_SERVER") or DEFAULT_SERVER
    texts = servers.split(",") if isinstance(servers, str) else servers
    return [_parse_address(text.strip()) for text in texts if text.strip()] or [_parse_address("")]


def _parse_address(text: str) -> Address:
    try:
        parts = urlsplit(text if "://" in text else f"//{text}")
        secure = _IS_SECURE_SCHEME[parts.scheme or "ws"]
        default_port = 8765 if not parts.scheme else 443 if secure else 80
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        if host and text.isprintable() and " " not in text and port != 0:
            prefix = parts.path.rstrip("/").removesuffix("/ws")
            return Address(host, port or default_port, secure, prefix)
    except (KeyError, ValueError):
        pass
    raise BadSetting(
        f"{quoted(text, 80)} is not a server's address. Write it like localhost:8765, "
        "http://host:8765 or wss://host."
    )
