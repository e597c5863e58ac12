"""Where a request comes from: which address, and which web page."""

import re
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

Networks = Sequence[IPv4Network | IPv6Network]

_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


def _parse(text: str) -> IPv4Address | IPv6Address | None:
    text = text.strip()
    if match := _WITH_PORT.fullmatch(text):
        text = match[1] or match[2]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return address.ipv4_mapped or address if isinstance(address, IPv6Address) else address


def is_proxy(peer: str, proxies: Networks) -> bool:
    address = _parse(peer) if proxies else None
    return address is not None and any(address in network for network in proxies)


def client_address(peer: str, forwarded: Sequence[str], proxies: Networks) -> str:
    """The address that limits count against. A whole IPv6 /64 is one, as a household has one.

    Each proxy appends whom it heard from, so only the hops that trusted proxies added are true.
    """
    hops = [hop for header in forwarded for hop in header.split(",")]
    while hops and is_proxy(peer, proxies) and _parse(hops[-1]):
        peer = hops.pop()
    address = _parse(peer)
    if isinstance(address, IPv6Address):
        return str(IPv6Network((int(address), 64), strict=False))
    return str(address or peer)


def origin_allowed(origins: Sequence[str], hosts: Sequence[str], allowed: Sequence[str]) -> bool:
    """A browser may connect from this server's own page, or a listed one. Programs send none."""
    if not origins or "*" in allowed:
        return True
    if len(origins) > 1:
        return False
    origin = _plain(origins[0])
    if origin in map(_plain, allowed):
        return True
    scheme = origin.partition("://")[0]  # a proxy may have ended the TLS, so ours says nothing
    return [origin] == [_plain(f"{scheme}://{host}") for host in hosts]


def _plain(origin: str) -> str:
    origin = origin.lower().rstrip("/")
    return origin.removesuffix(_DEFAULT_PORTS.get(origin.partition("://")[0], ""))
