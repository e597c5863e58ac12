"""Plain HTTP, which is read-only: what a route is given, and what it gives back."""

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

_ALWAYS = {
    "Connection": "close",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
}


@dataclass(frozen=True, slots=True)
class HttpRequest:
    """A GET or HEAD request. `headers` have names in lower case."""

    path: str
    params: Mapping[str, str]
    headers: Mapping[str, str]
    address: str

    @classmethod
    def of(cls, request: Request, address: str) -> Self:
        path, _, query = request.path.partition("?")
        headers = {name.lower(): value for name, value in request.headers.raw_items()}
        return cls(unquote(path), dict(parse_qsl(query)), headers, address)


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
        body = JSON.dump({"code": code, "message": message, "retry_after": retry_after}) + b"\n"
        headers = {"Allow": "GET, HEAD"} if status == 405 else {}
        if retry_after is not None:
            headers["Retry-After"] = str(ceil(retry_after))
        return cls(body, status=status, headers=headers)

    def response(self, method: str) -> Response:
        headers = _ALWAYS | {
            "Date": formatdate(usegmt=True),
            "Content-Type": self.content_type,
            "Content-Length": str(len(self.body)),
            **self.headers,
        }
        body = b"" if method == "HEAD" else self.body
        return Response(self.status, HTTPStatus(self.status).phrase, Headers(headers), body)


READ_ONLY = HttpResponse.error(
    405, "read_only", "Only GET and HEAD are served: changes go over /ws."
)
