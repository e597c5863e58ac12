"""Parsing links to the web page, as people paste them into a program or a command line."""

import os
import re
from urllib.parse import unquote

from voronoi_protocol.errors import quoted

from .addresses import parse_addresses
from .errors import BadSetting

# A name can have a slash too, but is a link only if it has a scheme, a port or a page's section.
_LINK = re.compile(r"://|:\d+/|^/|/(games|invite|players|tournaments)/")


def parse_id(text: str) -> str:
    """Return the id of a game, an invitation or a tournament, given bare or as a link."""
    return (_split_link(text)[1] if "://" in text else text).strip()


def parse_link(text: str, server: str, *sections: str, name: str | None = None) -> tuple[str, str]:
    """Return the server and the id that a link like `http://host/SECTION/id` names.

    A bare id or name is on `server`. Raise `BadSetting` for a link outside `sections`, or if
    signing in as `name` would send `VORONOI_TOKEN` to a server other than `server`.
    """
    text = text.strip()
    if text.startswith("<"):
        text = text.strip("<>")
    if "/" not in text or not _LINK.search(text):
        return server, text
    folder, id = _split_link(text)
    origin, _, section = folder.rpartition("/")
    if section not in sections or not origin or "," in origin:
        raise BadSetting(
            f"{quoted(text, 80)} is not a link like http://host:8765/{sections[0]}/abc123."
        )
    if parse_addresses(origin)[0] in parse_addresses(server):
        return server, unquote(id)
    # Somebody else's link must not leak the token that is meant for your own server.
    if name and os.environ.get("VORONOI_TOKEN"):
        raise BadSetting(
            "This link leads to another server, which would get your VORONOI_TOKEN. "
            f"If you trust it, add --server {origin}"
        )
    return origin, unquote(id)


def _split_link(link: str) -> tuple[str, str]:
    """Split a link at the last slash of its path, and drop its query and fragment."""
    folder, _, id = link.partition("#")[0].partition("?")[0].strip().rstrip("/").rpartition("/")
    return folder, id
