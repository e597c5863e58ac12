"""Connection limits: what one address may open and request, and the check of a page's origin."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable
from time import monotonic

from websockets.http11 import Request

from ..settings import Settings
from ..token_buckets import Buckets
from .http import MALFORMED, HttpRequest, HttpResponse, refuse_method
from .origins import client_address, is_proxy, origin_allowed

RESPONSE_TIMEOUT_SECONDS = 25

_MAX_IN_FLIGHT = 16
_QUEUE_TIMEOUT_SECONDS = 15
_RETRY_SECONDS = 2
_BYTES_PER_REQUEST = 20_000


class ConnectionLimits:
    def __init__(
        self, settings: Settings, route: Callable[[HttpRequest], Awaitable[HttpResponse]]
    ) -> None:
        self.dropped: Counter[str] = Counter()
        """How many connections were refused or dropped, by the limit that they exceeded."""
        self._settings, self._limits, self._route = settings, settings.limits, route
        self._per_address: Counter[str] = Counter()
        self._requests = Buckets(self._limits.http_requests_per_minute, 60)
        self._request_slots: dict[str, asyncio.Semaphore] = {}

    def address(self, peer: str, request: Request | None) -> str | None:
        """Return the address that a connection counts against, or None until a proxy sends it."""
        proxies = self._settings.trusted_proxies
        if request is None:
            return None if is_proxy(peer, proxies) else client_address(peer, (), ())
        return client_address(peer, request.headers.get_all("X-Forwarded-For"), proxies)

    def add_connection(self, address: str) -> HttpResponse | None:
        """Count a new connection from an address, or return the refusal if it has too many."""
        most = self._limits.connections_per_address
        if self._settings.rate_limits and self._per_address[address] >= most:
            return self._refuse("connections_per_address", 5)
        self._per_address[address] += 1
        return None

    def remove_connection(self, address: str) -> None:
        self._per_address[address] -= 1
        if not self._per_address[address]:
            del self._per_address[address]
            self._request_slots.pop(address, None)

    def validate(self, request: Request, address: str) -> HttpRequest | HttpResponse:
        """Parse a request for the routes, or return the refusal of its method, rate or origin."""
        settings, headers = self._settings, request.headers
        if refusal := refuse_method(request.method):
            return refusal
        if (query := HttpRequest.parse(request, address)) is None:
            return MALFORMED
        if query.path != "/ws":
            return query
        if settings.rate_limits and (wait := self._requests.take(address, monotonic())):
            return self._refuse("http_requests_per_minute", wait)
        hosts = headers.get_all("Host") if request.path.startswith("/") else [query.headers["host"]]
        if not origin_allowed(headers.get_all("Origin"), hosts, settings.allowed_origins):
            why = "Pages of that origin may not connect. The operator can set --allowed-origins."
            return HttpResponse.error(403, "bad_origin", why)
        return query

    async def answer(self, query: HttpRequest) -> HttpResponse:
        """Route an HTTP request within its address's limits, and answer 503 on a timeout."""
        try:
            async with asyncio.timeout(RESPONSE_TIMEOUT_SECONDS):
                if self._settings.rate_limits and query.address in self._per_address:
                    return await self._answer_within_limits(query)
                return await self._route(query)
        except TimeoutError:
            message = f"The answer was not ready within {RESPONSE_TIMEOUT_SECONDS} s."
            return HttpResponse.error(503, "unavailable", message, _RETRY_SECONDS)

    async def _answer_within_limits(self, query: HttpRequest) -> HttpResponse:
        """Route a request once its address has a free slot, and charge for the response's size."""
        slots = self._request_slots.setdefault(query.address, asyncio.Semaphore(_MAX_IN_FLIGHT))
        try:
            async with asyncio.timeout(_QUEUE_TIMEOUT_SECONDS):
                await slots.acquire()
        except TimeoutError:
            self.dropped["http_requests_at_once"] += 1
            message = f"Your address has had {_MAX_IN_FLIGHT} requests under way for too long."
            return HttpResponse.error(429, "rate_limited", message, _RETRY_SECONDS)
        try:
            if wait := self._requests.take(query.address, monotonic()):
                return self._refuse("http_requests_per_minute", wait)
            response = await self._route(query)
            self._requests.charge(query.address, len(response.body) // _BYTES_PER_REQUEST)
            return response
        finally:
            slots.release()

    def _refuse(self, limit: str, wait: float) -> HttpResponse:
        """Count a refusal under the name of a limit, and return its 429 response."""
        self.dropped[limit] += 1
        message = f"Your address has reached the limit {limit} = {getattr(self._limits, limit):g}."
        return HttpResponse.error(429, "rate_limited", f"{message} Wait {wait:.2g} s.", wait)
