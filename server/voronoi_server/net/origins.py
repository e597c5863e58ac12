"""Where a request comes from: which address, and which web page."""

import re
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

Networks = Sequence[IPv4Network | IPv6Network]

_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


def _parse_ip(text: str) -> IPv4Address | IPv6Address | None:
    """Parse an IP address with an optional port, unwrapping IPv4 in IPv6, or return None."""
    text = text.strip()
    if match := _WITH_PORT.fullmatch(text):
        text = match[1] or match[2]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return address.ipv4_mapped or address if isinstance(address, IPv6Address) else address


def is_proxy(peer: str, proxies: Networks) -> bool:
    """Return whether an address is in one of the trusted proxies' networks."""
    address = _parse_ip(peer) if proxies else None
    return address is not None and any(address in network for network in proxies)


def client_address(peer: str, forwarded: Sequence[str], proxies: Networks) -> str:
    """Return the client's address for rate limits. An IPv6 /64, one household, counts as one.

    Each proxy appends its peer to X-Forwarded-For, so only trusted proxies' entries are believed.
    """
    hops = [hop for header in forwarded for hop in header.split(",")]
    while hops and is_proxy(peer, proxies) and _parse_ip(hops[-1]):
        peer = hops.pop()
    address = _parse_ip(peer)
    if isinstance(address, IPv6Address):
        return str(IPv6Network((int(address), 64), strict=False))
    return str(address or peer)


def origin_allowed(origins: Sequence[str], hosts: Sequence[str], allowed: Sequence[str]) -> bool:
    """Return whether a request is from this server's page, an allowed origin, or no browser."""
    if not origins or "*" in allowed:
        return True
    if len(origins) > 1:
        return False
    origin = _normalise_origin(origins[0])
    if origin in map(_normalise_origin, allowed):
        return True
    scheme = origin.partition("://")[0]  # a proxy may have ended the TLS, so ours says nothing
    return [origin] == [_normalise_origin(f"{scheme}://{host}") for host in hosts]


def _normalise_origin(origin: str) -> str:
    origin = origin.lower().rstrip("/")
    return origin.removesuffix(_DEFAULT_PORTS.get(origin.partition("://")[0], ""))
