"""Plain, read-only HTTP: the request that a route gets, and the response that it returns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.utils import formatdate
from http import HTTPStatus
from math import ceil
from typing import Self
from urllib.parse import parse_qsl, unquote

from websockets.datastructures import Headers
from websockets.http11 import Request, Response

from voronoi_protocol.codecs import JSON

_METHOD = re.compile(r"[\w!#$%&'*+.^`|~-]+")
_ABSOLUTE = re.compile(r"(?:http|ws)s?://([\w.-]+|\[[\w:.]+\])(:\d+)?(/[^?]*)?(\?.*)?", re.I)
_DEFAULT_HEADERS = {
    "Connection": "close",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
}


@dataclass(frozen=True, slots=True)
class HttpRequest:
    """A GET or HEAD request. `headers` have names in lower case.

    `path` is decoded, but for a slash or a percent sign within one of its parts.
    """

    path: str
    params: Mapping[str, str]
    headers: Mapping[str, str]
    address: str

    @classmethod
    def parse(cls, request: Request, address: str) -> Self | None:
        """Convert a raw request, or return None if its target is neither a path nor a full URL.

        The host of a full URL replaces the Host header.
        """
        target = request.path
        headers = {name.lower(): value for name, value in request.headers.raw_items()}
        if absolute := _ABSOLUTE.fullmatch(target):
            host, port, path, query = absolute.groups("")
            headers["host"], target = host + port, (path or "/") + query
        if not target.startswith("/"):
            return None
        path, _, query = target.partition("?")
        parts = (unquote(part).replace("%", "%25").replace("/", "%2F") for part in path.split("/"))
        return cls("/".join(parts), dict(parse_qsl(query)), headers, address)


@dataclass(frozen=True, slots=True)
class HttpResponse:
    """A response. Its `headers` replace the defaults of the same name."""

    body: bytes
    content_type: str = "application/json"
    status: int = 200
    headers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def json(cls, data: object, status: int = 200) -> Self:
        return cls(JSON.dump(data) + b"\n", status=status)

    @classmethod
    def error(cls, status: int, code: str, message: str, retry_after: float | None = None) -> Self:
        """Build a JSON error response, with `Retry-After` if there is a time to wait."""
        body = JSON.dump({"code": code, "message": message, "retry_after": retry_after}) + b"\n"
        headers = {"Allow": "GET, HEAD"} if status == 405 else {}
        if retry_after is not None:
            headers["Retry-After"] = str(ceil(retry_after))
        return cls(body, status=status, headers=headers)

    def to_raw(self, method: str) -> Response:
        """Convert to a `websockets` response with all its headers, and with no body for HEAD."""
        headers = _DEFAULT_HEADERS | {
            "Date": formatdate(usegmt=True),
            "Content-Type": self.content_type,
            "Content-Length": str(len(self.body)),
            **self.headers,
        }
        body = b"" if method == "HEAD" else self.body
        return Response(self.status, HTTPStatus(self.status).phrase, Headers(headers), body)


MALFORMED = HttpResponse.error(
    400, "malformed", "This is not a well-formed HTTP/1.1 request without a body."
)
_READ_ONLY = HttpResponse.error(
    405, "read_only", "Only GET and HEAD are served: changes go over /ws."
)


def refuse_method(method: str) -> HttpResponse | None:
    """Return the error response for a method other than GET and HEAD, or else None."""
    if method in ("GET", "HEAD"):
        return None
    return _READ_ONLY if _METHOD.fullmatch(method) else MALFORMED


def refuse_unparsed(start: bytes) -> HttpResponse:
    """Return the error response for an HTTP request that could not be parsed, or has a body.

    `start` is the request's first bytes, which may show a method that is not allowed.
    """
    line = re.match(rb"(\S+) \S+ HTTP/1\.[01]\r\n", start)
    return (line and refuse_method(line[1].decode("latin-1"))) or MALFORMED
