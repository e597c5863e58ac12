"""The proxy that the environment names, and how to speak of it without its password."""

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
    """None to go direct. One that cannot work raises `BadSetting`."""
    proxy = None if address.is_local else get_proxy(parse_uri(address.websocket))
    if proxy is None:
        return None
    try:
        scheme = parse_proxy(proxy).scheme
    except (InvalidProxy, ValueError):
        raise BadSetting(
            f"The proxy {quoted(_shown(proxy), 80)} is malformed. Write it like "
            "http://user:password@host:3128, with the password's punctuation percent-encoded."
        ) from None
    if scheme.startswith("socks") and not find_spec("python_socks"):
        raise BadSetting(f"The proxy {_shown(proxy)} is a SOCKS proxy, which needs: {_INSTALL}")
    return proxy


def unreachable(address: Address, why: str) -> str:
    server = f"Cannot reach a Voronoi server at {address.page}"
    if proxy := proxy_for(address):
        direct = f"To go without it, set NO_PROXY={address.host}"
        return f"{server} through the proxy {_shown(proxy)}: {why}. {direct}."
    known = getproxies()
    if "all" in known and not address.is_local and known.keys() <= {"all", "no"}:
        needs = f", after {_INSTALL}" if known["all"].startswith("socks") else ""
        unused = f"ALL_PROXY is not used: to go through {_shown(known['all'])}, set HTTPS_PROXY"
        return f"{server}: {why}. {unused}{needs}."
    return f"{server}: {why}."


def _shown(proxy: str) -> str:
    return re.sub(r"(?s)^(\w+://)?.*@", r"\1", proxy)
