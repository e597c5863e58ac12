"""Parsing a PostgreSQL address as libpq does, into options that asyncpg supports.

asyncpg would send each option that it does not know to the server, as a setting.
"""

import ssl
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode, urlsplit

from ..errors import CannotStart

_ASYNCPG_READS = {
    *("host", "port", "dbname", "database", "user", "password", "passfile", "service", "options"),
    *("sslmode", "sslnegotiation", "sslcert", "sslkey", "sslpassword", "sslrootcert", "sslcrl"),
    *("ssl_min_protocol_version", "ssl_max_protocol_version", "krbsrvname", "gsslib"),
}
_HARMLESS = {
    *("application_name", "fallback_application_name", "client_encoding", "load_balance_hosts"),
    *("keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"),
    *("tcp_user_timeout", "min_protocol_version", "max_protocol_version"),
    *("sslcompression", "sslsni", "sslkeylogfile", "gssdelegation"),
}
# Each is harmless with the values listed, and otherwise asks for what cannot be given.
_RESTRICTED: dict[str, tuple[str, ...]] = {
    "channel_binding": ("disable", "prefer", "require"),  # hosts hand `require` out by default
    "gssencmode": ("disable", "prefer"),
    "sslcertmode": ("allow",),
    "replication": ("0", "false", "off", "no"),
    "target_session_attrs": ("any", "primary", "read-write", "prefer-standby"),
    **dict.fromkeys(("require_auth", "requirepeer", "sslcrldir"), ()),
    **dict.fromkeys(("scram_client_key", "scram_server_key"), ()),
    **dict.fromkeys(("oauth_issuer", "oauth_client_id", "oauth_client_secret", "oauth_scope"), ()),
}


@dataclass(frozen=True)
class PostgresAddress:
    hosts: list[str] = field(repr=False)
    """A full connection URL for each host."""
    names_hosts: bool
    connect_seconds: float | None
    settings: dict[str, str]
    """The options that are not libpq's, which become settings of the session."""
    ignored: list[str]
    wants_channel_binding: bool


def parse_address(text: str) -> PostgresAddress:
    """Parse a `postgresql://` address.

    Raises `ValueError`, whose text may quote the password, or `CannotStart`, whose text does not.
    """
    parts = urlsplit(text)
    options = dict(parse_qsl(parts.query, strict_parsing=True))
    login, at, hosts = parts.netloc.rpartition("@")
    if "@" in login or any("@" in name for name in options):
        raise ValueError("a password's own @ or ? is not escaped")
    _check_restricted_options(options)
    _normalise_tls_options(options)
    seconds = options.pop("connect_timeout", "0")
    if not seconds.removeprefix("-").isdecimal():
        raise _address_error("connect_timeout is a whole number of seconds")
    if "hostaddr" in options:
        hosts = _use_hostaddr(hosts, options)
    passed = {name: value for name, value in options.items() if name in _ASYNCPG_READS}
    ignored = [name for name in options if name in _HARMLESS or name in _RESTRICTED]
    return PostgresAddress(
        hosts=[
            f"postgresql://{login}{at}{host}{parts.path}?{urlencode(passed | place)}"
            for host, place in _each_host(hosts, options)
        ],
        names_hosts=bool(hosts or "host" in options),
        connect_seconds=max(int(seconds), 0) or None,
        settings={k: v for k, v in options.items() if k not in passed and k not in ignored},
        ignored=ignored,
        wants_channel_binding=options.get("channel_binding") == "require",
    )


def _check_restricted_options(options: dict[str, str]) -> None:
    """Raise `CannotStart` for an option that asks for something that asyncpg cannot do."""
    for name, harmless in _RESTRICTED.items():
        if name in options and options[name] not in harmless:
            if harmless:
                raise _address_error(f"{name} can only be {' or '.join(harmless)}")
            raise _address_error(f"the driver cannot enforce {name}. Take it out to go without")


def _normalise_tls_options(options: dict[str, str]) -> None:
    """Rewrite `ssl`, `requiressl` and `sslrootcert=system` in place, as asyncpg's options."""
    for name, off in (("ssl", "false"), ("requiressl", "0")):
        if options.pop(name, off) != off:
            options.setdefault("sslmode", "require")
    if options.get("sslrootcert") == "system":
        if options.setdefault("sslmode", "verify-full") != "verify-full":
            raise _address_error("sslrootcert=system needs sslmode=verify-full")
        if (roots := ssl.get_default_verify_paths().cafile) is None:
            raise _address_error("this system has no file of roots, so sslrootcert must name one")
        options["sslrootcert"] = roots


def _use_hostaddr(hosts: str, options: dict[str, str]) -> str:
    """Replace the host names with the IP addresses of `hostaddr`, keeping their ports.

    Returns the URL's new host list, which is empty if the hosts are given as options.
    """
    if options.get("sslmode") == "verify-full" and (hosts or "host" in options):
        raise _address_error(
            "with hostaddr, the driver cannot check the host's name for verify-full"
        )
    numbers = [f"[{each}]" if ":" in each else each for each in options.pop("hostaddr").split(",")]
    if not hosts:
        options["host"] = ",".join(numbers)
        return ""
    ports = (host.rpartition("]")[2].partition(":")[2] for host in hosts.split(","))
    return ",".join(f"{number}:{port}" for number, port in zip(numbers, ports, strict=True))


def _each_host(hosts: str, options: dict[str, str]) -> list[tuple[str, dict[str, str]]]:
    """Split a PostgreSQL address's hosts into one (URL host part, options) pair for each.

    The URL part is empty for a host that was given by the `host` and `port` options.
    """
    if hosts or "host" not in options:
        return [(host, {}) for host in hosts.split(",")]
    names, ports = options["host"].split(","), options.get("port", "").split(",")
    pairs = zip(names, ports * len(names) if len(ports) == 1 else ports, strict=True)
    return [("", {"host": name, "port": port}) for name, port in pairs]


def _address_error(why: str) -> CannotStart:
    return CannotStart(f"Cannot use the PostgreSQL address: {why}.")
