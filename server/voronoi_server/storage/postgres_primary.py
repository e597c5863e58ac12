"""Connecting to whichever PostgreSQL server is the primary, also after a failover."""

import asyncio
import logging
from contextlib import suppress
from datetime import datetime
from typing import Any, TypeAlias, cast
from weakref import WeakSet

import asyncpg

from ..errors import Unavailable
from .postgres_address import PostgresAddress

log = logging.getLogger(__name__)

_Connection: TypeAlias = "asyncpg.Connection[asyncpg.Record]"

TIMEOUT_SECONDS = 5.0
FAILURES = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError, OSError)

# Set by a query, since a pooler refuses them as startup parameters, or drops them in silence.
_SESSION = {
    "idle_in_transaction_session_timeout": "5s",
    # Or each abandoned write would leave a session queued, until no more could be opened.
    "lock_timeout": "4s",
    # Every query is written for an index. Plans are cached, and one made while a table was small
    # would go on scanning all of it. These settings inflate cost estimates, which would trigger the
    # JIT.
    "enable_seqscan": "off",
    "enable_hashjoin": "off",
    "enable_mergejoin": "off",
    "jit": "off",
}
_SET = "SELECT set_config(name, value, false) FROM unnest($1::text[], $2::text[]) s (name, value)"
_MAKE_DURABLE = """SELECT set_config('synchronous_commit', CASE
    WHEN current_setting('synchronous_commit') = 'remote_apply' THEN 'remote_apply' ELSE 'on'
    END, false)"""
_DESCRIBE = """SELECT current_setting('transaction_read_only')::bool,
    current_setting('server_encoding'), pg_postmaster_start_time()"""
_ENCODINGS = "UTF8", "SQL_ASCII"  # the second keeps whatever bytes it is given


class Primary:
    """The pool's connection factory, which searches the hosts for the one that accepts writes."""

    def __init__(self, address: PostgresAddress) -> None:
        self._address = address
        self._hosts = address.hosts
        self._started_at: datetime | None = None
        self._connections: WeakSet[_Connection] = WeakSet()
        if address.ignored:
            options = " ".join(address.ignored)
            log.info("options of the PostgreSQL address are ignored", extra={"options": options})
        if address.wants_channel_binding:
            log.warning(
                "channel_binding=require is not enforced, as the driver lacks it: "
                "use sslmode=verify-full to be sure of the server"
            )

    async def connect(self, *_: object, **pool_options: Any) -> _Connection:
        """Connect to the first host that accepts writes, starting with the last one that did."""
        hosts, causes = self._hosts, []
        for index, host in enumerate(hosts):
            try:
                async with asyncio.timeout(self._address.connect_seconds or TIMEOUT_SECONDS):
                    connection = await self._connect_to(host, pool_options)
            except asyncpg.ClientConfigurationError:  # the address is at fault, not this host
                raise
            except (*FAILURES, Unavailable) as error:
                causes.append(cause_of(error))
            else:
                self._hosts = hosts[index:] + hosts[:index]
                return connection
        raise Unavailable("; ".join(dict.fromkeys(causes)))

    def disconnect_all(self) -> None:
        """Terminate every connection, so that the next one searches for the primary again."""
        for connection in list(self._connections):
            connection.terminate()
        self._connections.clear()

    async def _connect_to(self, host: str, pool_options: dict[str, Any]) -> _Connection:
        """Open a connection to one PostgreSQL host, check that it can write, and apply settings.

        If the server is a new or restarted one, terminate all earlier connections.
        """
        # Hosts that come from PGHOST or a service file are asyncpg's to choose among.
        wanted = "any" if self._address.names_hosts else "read-write"
        options: dict[str, Any] = pool_options | {"target_session_attrs": wanted}
        connection: _Connection = await asyncpg.connect(
            host, server_settings={"application_name": "voronoi-server"}, **options
        )
        try:
            started_at = await _prepare(connection, _SESSION | self._address.settings)
        except BaseException:
            connection.terminate()
            raise
        if started_at != self._started_at:  # the others lead to a server that has been replaced
            self.disconnect_all()
            self._started_at = started_at
        self._connections.add(connection)
        return connection


async def _prepare(connection: _Connection, settings: dict[str, str]) -> datetime:
    """Check that a session can write, apply its settings, and return when its server started."""
    [(read_only, encoding, started_at)] = await connection.fetch(_DESCRIBE)
    if read_only:
        with suppress(*FAILURES):  # else a pooler would hand this session out again and again
            await connection.execute("SELECT pg_terminate_backend(pg_backend_pid())")
        raise Unavailable("the server is read-only")
    if encoding not in _ENCODINGS:
        raise Unavailable(
            f"the database is in {encoding}, which cannot hold every name and title. "
            "Make one with createdb -E UTF8 -T template0, and move any data with pg_dump"
        )
    await connection.execute(_SET, list(settings), list(settings.values()))
    await connection.execute(_MAKE_DURABLE)
    return cast(datetime, started_at)


def cause_of(error: BaseException) -> str:
    """Return the first line of an error's message, or a stand-in for a timeout's empty one."""
    return str(error).partition("\n")[0].rstrip(".") or "no answer in time"
