"""Routing: from a request's path to its handler, and from an exception to an HTTP error."""

import logging
import re
from collections.abc import Awaitable, Callable
from urllib.parse import unquote

from pydantic import ValidationError

from voronoi_protocol import Refused
from voronoi_protocol.codecs import to_bad_message
from voronoi_protocol.errors import CodedError

from ..errors import StoreError, unavailable_refusal
from ..net.http import HttpRequest, HttpResponse

log = logging.getLogger(__name__)

Route = Callable[..., Awaitable[HttpResponse]]
"""A handler, called with the request and then the value of each `{part}` of its path."""

_STATUSES = {"game_pruned": 410, "rate_limited": 429, "unavailable": 503}


class Router:
    """The table of HTTP routes. `fallback` handles any path that matches none."""

    def __init__(self, fallback: Route) -> None:
        self._routes: list[tuple[re.Pattern[str], Route]] = []
        self._fallback = fallback

    def add(self, path: str, route: Route) -> None:
        """Register a route. In its path, `{name}` matches a player's name and other parts an id."""
        pattern = re.escape(path).replace(r"\{name\}", "([^/]{1,200})")
        pattern = re.sub(r"\\\{\w+\\\}", "([A-Za-z0-9_.-]{1,64})", pattern)
        self._routes.append((re.compile(pattern), route))

    async def answer(self, query: HttpRequest) -> HttpResponse:
        """Call the route that matches a request, and convert any exception to an error response."""
        try:
            for pattern, route in self._routes:
                if match := pattern.fullmatch(query.path):
                    return await route(query, *map(unquote, match.groups()))
            return await self._fallback(query)
        except ValidationError as error:
            return _error_response(to_bad_message(error, "this query"))
        except CodedError as error:
            return _error_response(error)
        except StoreError:
            return _error_response(unavailable_refusal())
        except Exception:
            log.exception("a route failed", extra={"path": query.path})
            return HttpResponse.error(500, "internal", "The server failed. Its log has the cause.")


def _error_response(error: CodedError) -> HttpResponse:
    status = 404 if error.code.startswith("no_such_") else _STATUSES.get(error.code, 400)
    wait = error.retry_after if isinstance(error, Refused) else None
    return HttpResponse.error(status, error.code, str(error), wait)
