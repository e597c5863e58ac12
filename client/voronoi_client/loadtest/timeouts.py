"""Timeouts for the steps of a load test, so that no wait is endless."""

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

from voronoi_protocol import VoronoiError

_T = TypeVar("_T")


class StepTimeout(VoronoiError):
    """A step of the load test, such as signing in or a move, has timed out."""

    def __init__(self, step: str, seconds: float, cause: str = "") -> None:
        super().__init__(f"Gave up on {_STEPS[step]} after {seconds:g} s. {cause}".strip())
        self.code = f"{step}_timeout"


_STEPS = {
    "sign_in": "signing in",
    "pairing": "being paired",
    "move": "a move",
    "watch": "watching a game",
    "check": "reading the server's records",
}


async def with_timeout(seconds: float, step: str, work: Awaitable[_T]) -> _T:
    """Await `work` for up to `seconds`, or raise `StepTimeout` for the named step."""
    try:
        async with asyncio.timeout(seconds):
            return await work
    except TimeoutError:
        raise StepTimeout(step, seconds) from None
