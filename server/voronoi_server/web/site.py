"""The page's files, read once from the installed package and served from memory."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

from ..api.router import Router
from ..net.http import HttpRequest, HttpResponse

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)

_SCREEN_PATHS = (
    "/",
    "/account",
    "/analysis",
    "/leaderboard",
    "/learn",
    "/learn/{lesson}",
    "/players/{name}",
    "/puzzles",
    "/puzzles/{id}",
    "/tournaments",
    "/tournaments/{id}",
)
_CONTENT_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}
_TITLE = b"<title>Voronoi</title>"
_CACHE_FOREVER = "public, max-age=31536000, immutable"


def site_router() -> Router:
    """Return a router for the page's screens and files. Every screen is the same HTML document."""
    _static_responses()  # read now, and not on the first request
    router = Router(fallback=_serve_file)
    for path in _SCREEN_PATHS:
        router.add(path, _serve_screen)
    return router


def index_response(query: HttpRequest, head: str | None = None) -> HttpResponse:
    """Return the page's HTML document, with the HTML `head`, if given, in place of its title."""
    page = _static_responses()["/"]
    if head:
        page = _file_response("index.html", page.body.replace(_TITLE, head.encode()), "no-cache")
    return _or_not_modified(query, page)


async def _serve_screen(query: HttpRequest, *parts: str) -> HttpResponse:
    """Return the page's HTML document for any screen. Its script reads the URL's `parts`."""
    return index_response(query)


async def _serve_file(query: HttpRequest) -> HttpResponse:
    """Return a static file, or a 404, which for a browser has the page as its body."""
    if page := _static_responses().get(query.path):
        return _or_not_modified(query, page)
    if "text/html" in query.headers.get("accept", "") and not query.path.startswith("/api/"):
        return replace(_static_responses()["/"], status=404)
    return HttpResponse.error(404, "not_found", "There is nothing at this address.")


def _or_not_modified(query: HttpRequest, page: HttpResponse) -> HttpResponse:
    """Return `page`, or a 304 if the request's If-None-Match has its ETag."""
    known = [tag.strip() for tag in query.headers.get("if-none-match", "").split(",")]
    tag = page.headers["ETag"]
    if {tag, f"W/{tag}", "*"}.isdisjoint(known):
        return page
    headers = {**page.headers, "Content-Length": str(len(page.body))}
    return replace(page, body=b"", status=304, headers=headers)


@cache
def _static_responses() -> dict[str, HttpResponse]:
    """Return the response for each static file, by URL path.

    The paths include a hash of all files, so a browser caches them and never mixes two releases.
    """
    found = dict(_read_files(files(__package__) / "static", ""))
    found |= _read_files(files("voronoi_protocol") / "static", "")  # shared with contests' reports
    root = f"/static/{_digest(repr(found).encode())}"
    document = found.pop("index.html").decode().replace("/static/", f"{root}/")
    scripts = (name for name in found if name.endswith(".js"))
    preloads = "".join(f'<link rel="modulepreload" href="{root}/{name}">\n' for name in scripts)
    document = document.replace("</head>", f"{preloads}</head>")
    pages = {
        f"{root}/{name}": _file_response(name, body, _CACHE_FOREVER) for name, body in found.items()
    }
    return pages | {"/": _file_response("index.html", document.encode(), "no-cache")}


def _read_files(folder: Traversable, prefix: str) -> Iterator[tuple[str, bytes]]:
    """Yield the relative path and contents of each file under a folder that may be served."""
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _read_files(entry, f"{prefix}{entry.name}/")
        elif PurePosixPath(entry.name).suffix in _CONTENT_TYPES:
            yield prefix + entry.name, entry.read_bytes()


def _file_response(name: str, body: bytes, caching: str) -> HttpResponse:
    """Return a file's response, with its content type, caching, ETag and security policy."""
    headers = {
        "Cache-Control": caching,
        "Content-Security-Policy": POLICY,
        "ETag": f'"{_digest(body)}"',
    }
    return HttpResponse(body, _CONTENT_TYPES[PurePosixPath(name).suffix], headers=headers)


def _digest(data: bytes) -> str:
    """Return a short hash of some bytes, in hex."""
    return hashlib.blake2s(data, digest_size=6).hexdigest()
