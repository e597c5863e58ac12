"""Who gets in: the limits on an address, and the check of a request's origin."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable
from time import monotonic

from websockets.http11 import Request

from ..settings import Settings
from ..token_buckets import Buckets
from .http import MALFORMED, HttpRequest, HttpResponse, refuse_method
from .origins import client_address, is_proxy, origin_allowed

ANSWER_SECONDS = 25

_ANSWERS_AT_ONCE = 16
_QUEUE_SECONDS = 15
_RETRY_SECONDS = 2
_BYTES_A_REQUEST = 20_000


class Admission:
    def __init__(
        self, settings: Settings, route: Callable[[HttpRequest], Awaitable[HttpResponse]]
    ) -> None:
        self.dropped: Counter[str] = Counter()
        """Connections turned away or cut off, by the limit that they passed."""
        self._settings, self._limits, self._route = settings, settings.limits, route
        self._per_address: Counter[str] = Counter()
        self._requests = Buckets(self._limits.http_requests_per_minute, 60)
        self._answering: dict[str, asyncio.Semaphore] = {}

    def address(self, peer: str, request: Request | None) -> str | None:
        """Whom a connection counts against. For a proxy's, that waits for its request."""
        proxies = self._settings.trusted_proxies
        if request is None:
            return None if is_proxy(peer, proxies) else client_address(peer, (), ())
        return client_address(peer, request.headers.get_all("X-Forwarded-For"), proxies)

    def count(self, address: str) -> HttpResponse | None:
        """One more connection, or the refusal."""
        most = self._limits.connections_per_address
        if self._settings.rate_limits and self._per_address[address] >= most:
            return self._refuse("connections_per_address", 5)
        self._per_address[address] += 1
        return None

    def uncount(self, address: str) -> None:
        self._per_address[address] -= 1
        if not self._per_address[address]:
            del self._per_address[address]
            self._answering.pop(address, None)

    def examine(self, request: Request, address: str) -> HttpRequest | HttpResponse:
        """The request as routes see it, or the refusal."""
        settings, headers = self._settings, request.headers
        if refusal := refuse_method(request.method):
            return refusal
        if (query := HttpRequest.of(request, address)) is None:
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
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                if self._settings.rate_limits and query.address in self._per_address:
                    return await self._answer_within_limits(query)
                return await self._route(query)
        except TimeoutError:
            message = f"The answer was not ready within {ANSWER_SECONDS} s."
            return HttpResponse.error(503, "unavailable", message, _RETRY_SECONDS)

    def forget_idle(self) -> None:
        self._requests.forget_full(monotonic())

    async def _answer_within_limits(self, query: HttpRequest) -> HttpResponse:
        """An address has a few answers under way at most, and pays for their size as well."""
        slots = self._answering.setdefault(query.address, asyncio.Semaphore(_ANSWERS_AT_ONCE))
        try:
            async with asyncio.timeout(_QUEUE_SECONDS):
                await slots.acquire()
        except TimeoutError:
            self.dropped["http_requests_at_once"] += 1
            message = f"Your address has had {_ANSWERS_AT_ONCE} requests under way for too long."
            return HttpResponse.error(429, "rate_limited", message, _RETRY_SECONDS)
        try:
            if wait := self._requests.take(query.address, monotonic()):
                return self._refuse("http_requests_per_minute", wait)
            response = await self._route(query)
            self._requests.owe(query.address, len(response.body) // _BYTES_A_REQUEST)
            return response
        finally:
            slots.release()

    def _refuse(self, limit: str, wait: float) -> HttpResponse:
        self.dropped[limit] += 1
        message = f"Your address has reached the limit {limit} = {getattr(self._limits, limit):g}."
        return HttpResponse.error(429, "rate_limited", f"{message} Wait {wait:.2g} s.", wait)
