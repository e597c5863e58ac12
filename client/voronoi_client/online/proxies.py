"""Choosing the proxy that the environment names, and reporting it without its password."""

import re
from importlib.util import find_spec
from urllib.request import getproxies

from websockets.exceptions import InvalidProxy
from websockets.proxy import get_proxy, parse_proxy
from websockets.uri import parse_uri

from voronoi_protocol.errors import quoted

from .addresses import Address
from .errors import BadSetting

_INSTALL = 'pip install "python-socks[asyncio]"'


def proxy_for(address: Address) -> str | None:
    """Return the URL of the proxy for a server, or None to connect directly.

    Raise `BadSetting` if the proxy is malformed, or needs a SOCKS library that is not installed.
    """
    proxy = None if address.is_local else get_proxy(parse_uri(address.websocket))
    if proxy is None:
        return None
    try:
        scheme = parse_proxy(proxy).scheme
    except (InvalidProxy, ValueError):
        raise BadSetting(
            f"The proxy {quoted(_redacted(proxy), 80)} is malformed. Write it like "
            "http://user:password@host:3128, with the password's punctuation percent-encoded."
        ) from None
    if scheme.startswith("socks") and not find_spec("python_socks"):
        raise BadSetting(f"The proxy {_redacted(proxy)} is a SOCKS proxy, which needs: {_INSTALL}")
    return proxy


def describe_unreachable(address: Address, why: str) -> str:
    """Return the message for a server that cannot be reached, with advice on any proxy."""
    server = f"Cannot reach a Voronoi server at {address.page}"
    if proxy := proxy_for(address):
        direct = f"To go without it, set NO_PROXY={address.host}"
        return f"{server} through the proxy {_redacted(proxy)}: {why}. {direct}."
    known = getproxies()
    if "all" in known and not address.is_local and known.keys() <= {"all", "no"}:
        needs = f", after {_INSTALL}" if known["all"].startswith("socks") else ""
        unused = f"ALL_PROXY is not used: to go through {_redacted(known['all'])}, set HTTPS_PROXY"
        return f"{server}: {why}. {unused}{needs}."
    return f"{server}: {why}."


def _redacted(proxy: str) -> str:
    """Return a proxy's URL without its user name and password."""
    return re.sub(r"(?s)^(\w+://)?.*@", r"\1", proxy)
