"""The page's files, read once from the installed package and served from memory."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

from ..api.router import NOT_FOUND, Router
from ..net.http import HttpRequest, HttpResponse

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)

_SCREENS = (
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
_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}
_TITLE = b"<title>Voronoi</title>"
_FOR_GOOD = "public, max-age=31536000, immutable"


def add_site(router: Router) -> None:
    """Every screen is the same document, whose script reads the address."""
    _pages()
    for path in _SCREENS:
        router.add(path, _screen)
    router.fallback = _file


def screen(query: HttpRequest, head: str | None = None) -> HttpResponse:
    """The document, with `head` in place of its title."""
    page = _pages()["/"]
    if head:
        page = _page("index.html", page.body.replace(_TITLE, head.encode()), "no-cache")
    return _unless_known(query, page)


async def _screen(query: HttpRequest, *parts: str) -> HttpResponse:
    return screen(query)


async def _file(query: HttpRequest) -> HttpResponse:
    if page := _pages().get(query.path):
        return _unless_known(query, page)
    if "text/html" in query.headers.get("accept", "") and not query.path.startswith("/api/"):
        return replace(_pages()["/"], status=404)
    return NOT_FOUND


def _unless_known(query: HttpRequest, page: HttpResponse) -> HttpResponse:
    known = [tag.strip() for tag in query.headers.get("if-none-match", "").split(",")]
    tag = page.headers["ETag"]
    if {tag, f"W/{tag}", "*"}.isdisjoint(known):
        return page
    return HttpResponse(
        b"", page.content_type, 304, {**page.headers, "Content-Length": f"{len(page.body)}"}
    )


@cache
def _pages() -> dict[str, HttpResponse]:
    """A file's address names the release, so a browser keeps it and never mixes two."""
    found = dict(_walk(files(__package__) / "static", ""))
    found |= _walk(files("voronoi_protocol") / "static", "")  # a contest's report draws with these
    root = f"/static/{_digest(repr(found).encode())}"
    document = found.pop("index.html").decode().replace("/static/", f"{root}/")
    scripts = (name for name in found if name.endswith(".js"))
    preloads = "".join(f'<link rel="modulepreload" href="{root}/{name}">\n' for name in scripts)
    document = document.replace("</head>", f"{preloads}</head>")
    pages = {f"{root}/{name}": _page(name, body, _FOR_GOOD) for name, body in found.items()}
    return pages | {"/": _page("index.html", document.encode(), "no-cache")}


def _walk(folder: Traversable, prefix: str) -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _walk(entry, f"{prefix}{entry.name}/")
        elif PurePosixPath(entry.name).suffix in _TYPES:
            yield prefix + entry.name, entry.read_bytes()


def _page(name: str, body: bytes, caching: str) -> HttpResponse:
    headers = {
        "Cache-Control": caching,
        "Content-Security-Policy": POLICY,
        "ETag": f'"{_digest(body)}"',
    }
    return HttpResponse(body, _TYPES[PurePosixPath(name).suffix], headers=headers)


def _digest(data: bytes) -> str:
    return hashlib.blake2s(data, digest_size=6).hexdigest()
