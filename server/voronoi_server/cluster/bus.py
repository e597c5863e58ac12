"""The bus: fast, unreliable messages between nodes. The database stays the source of truth."""

import asyncio
from collections.abc import Callable

Subscriber = Callable[[bytes], None]


class Bus:
    """The bus of a node without Redis, which reaches no other node. `RedisBus` overrides it."""

    is_up = False
    """Whether messages seem to be getting through."""

    def publish(self, channel: str, payload: bytes) -> None:
        """Send a message to other nodes' subscribers, in order or not at all, without blocking."""

    def subscribe(self, channel: str, handler: Subscriber, ready: Callable[[], None]) -> None:
        """Call `handler` with each message that another node publishes on a channel.

        `ready` is called whenever delivery starts or restarts: earlier messages were missed.
        """
        asyncio.get_running_loop().call_soon(ready)

    def unsubscribe(self, channel: str) -> None:
        """Stop receiving a channel's messages."""

    def set_service(self, service: str) -> None:
        """Set the cluster's name, and exchange messages only with nodes that use the same one."""

    async def close(self) -> None:
        """Disconnect from the other nodes."""
