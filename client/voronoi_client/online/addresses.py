"""Server addresses as people write them."""

import os
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlsplit

from voronoi_protocol.errors import quoted

from .errors import BadSetting

DEFAULT_SERVER = "127.0.0.1:8765"

_SECURE = {"ws": False, "http": False, "wss": True, "https": True}
_LOOPBACK = ("localhost", "127.0.0.1", "::1", "0.0.0.0")


class Address(NamedTuple):
    host: str
    port: int
    secure: bool
    prefix: str

    @property
    def is_local(self) -> bool:
        return self.host in _LOOPBACK

    @property
    def websocket(self) -> str:
        return f"ws{self._rest}/ws"

    @property
    def page(self) -> str:
        return f"http{self._rest}"

    @property
    def _rest(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        port = "" if self.port == (443 if self.secure else 80) else f":{self.port}"
        return f"{'s' * self.secure}://{host}{port}{self.prefix}"


def parse_addresses(servers: str | Sequence[str] | None) -> list[Address]:
    """One address or several, in a list or with commas. None means `VORONOI_SERVER`, or local."""
    if servers is None:
        servers = os.environ.get("VORONOI_SERVER") or DEFAULT_SERVER
    texts = servers.split(",") if isinstance(servers, str) else servers
    return [_parse(text.strip()) for text in texts if text.strip()] or [_parse("")]


def _parse(text: str) -> Address:
    try:
        parts = urlsplit(text if "://" in text else f"//{text}")
        secure = _SECURE[parts.scheme or "ws"]
        usual = 8765 if not parts.scheme else 443 if secure else 80
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        if host and text.isprintable() and " " not in text and port != 0:
            return Address(host, port or usual, secure, parts.path.rstrip("/").removesuffix("/ws"))
    except (KeyError, ValueError):
        pass
    raise BadSetting(
        f"{quoted(text, 80)} is not a server's address. Write it like localhost:8765, "
        "http://host:8765 or wss://host."
    )
