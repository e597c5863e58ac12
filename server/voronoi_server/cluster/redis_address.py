"""Parsing a Redis address, and distinguishing a Redis that is down from a wrong setting."""

import re
import ssl
from collections.abc import Callable

from redis import exceptions
from redis.asyncio import ConnectionPool
from redis.asyncio.connection import AbstractConnection, SSLConnection

from ..errors import CannotStart

_FORCED_OPTIONS = {
    "protocol": 2,
    "decode_responses": False,
    # Each of these would send a command that pub/sub does not need, and an ACL may not allow.
    "db": 0,
    "driver_info": None,
    "health_check_interval": 0,
    # The library's own timeout costs a task for each write, and can swallow a cancellation.
    "socket_timeout": None,
}


def connection_factory(address: str) -> Callable[[], AbstractConnection]:
    """Validate a Redis address, and return a function that makes unopened connections to it."""
    try:
        pool = ConnectionPool.from_url(address)
        pool.connection_kwargs.update(_FORCED_OPTIONS)
        if isinstance(trial := pool.make_connection(), SSLConnection):  # type: ignore[no-untyped-call]
            trial.ssl_context.get()
    except (exceptions.RedisError, OSError) as error:
        raise CannotStart(f"Cannot use the Redis address: {str(error).rstrip('.')}.") from None
    except (ValueError, TypeError, AttributeError) as error:  # its text may quote the password
        if option := re.search(r"(?:keyword argument|Invalid value for) '(\w+)'", str(error)):
            raise CannotStart(f"The Redis address has a wrong option: {option[1]}.") from None
        raise CannotStart("The Redis address must look like redis://host:6379.") from None
    return pool.make_connection


def is_transient(error: BaseException) -> bool:
    """Return whether a retry can help: Redis is unreachable, and has not rejected this node."""
    if isinstance(error, exceptions.AuthenticationError | ssl.SSLCertVerificationError):
        return False
    if isinstance(error, exceptions.ConnectionError):  # the library wraps any error in this
        return error.__cause__ is None or is_transient(error.__cause__)
    return isinstance(error, exceptions.TimeoutError | OSError)
