"""The web page's links, as people paste them on a command line."""

import os
import re
from typing import NamedTuple
from urllib.parse import unquote

from voronoi_protocol.errors import quoted

from ..online.addresses import parse_addresses
from ..online.errors import BadSetting


class Target(NamedTuple):
    """`is_elsewhere` if a link leads to a server other than the one that was set."""

    server: str
    id: str
    is_elsewhere: bool = False

    def guard_token(self, name: str | None) -> None:
        """Somebody else's link must not draw out the token that is meant for your own server."""
        if self.is_elsewhere and name and os.environ.get("VORONOI_TOKEN"):
            raise BadSetting(
                "This link leads to another server, which would get your VORONOI_TOKEN. "
                f"If you trust it, add --server {self.server}"
            )


def follow_link(text: str, server: str, *sections: str) -> Target:
    """A bare id is on `server`. A link, like `http://host/SECTION/id`, names its own."""
    text = text.strip().strip("<>")
    if "/" not in text:
        return Target(server, text)
    link = re.fullmatch(rf"([^,]+)/(?:{'|'.join(sections)})/([^/?#]+)/?(?:[?#].*)?", text)
    if link is None:
        raise BadSetting(
            f"{quoted(text, 80)} is not a link like http://host:8765/{sections[0]}/abc123."
        )
    if parse_addresses(link[1])[0] in parse_addresses(server):
        return Target(server, unquote(link[2]))
    return Target(link[1], unquote(link[2]), is_elsewhere=True)
