"""No wait in a load test is open-ended."""

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

from voronoi_protocol import VoronoiError

_T = TypeVar("_T")


class Stalled(VoronoiError):
    """The server has kept somebody waiting for too long."""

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


async def within(seconds: float, step: str, work: Awaitable[_T]) -> _T:
    try:
        async with asyncio.timeout(seconds):
            return await work
    except TimeoutError:
        raise Stalled(step, seconds) from None
