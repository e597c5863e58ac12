"""The bus's interface: quick, unreliable messages to the other nodes. The store is the truth."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable

Handler = Callable[[bytes], None]


class Bus(ABC):
    up = False
    """Whether messages seem to be getting through."""

    @abstractmethod
    def publish(self, channel: str, payload: bytes) -> None:
        """Send to the other nodes that subscribe, in order or not at all. Never waits or fails."""

    @abstractmethod
    def subscribe(self, channel: str, handler: Handler, ready: Callable[[], None]) -> None:
        """`ready` is called whenever messages start to arrive: any before that were missed."""

    @abstractmethod
    def unsubscribe(self, channel: str) -> None: ...

    @abstractmethod
    def move_to(self, service: str) -> None:
        """From here on, hear and reach only the nodes that have named the same service."""

    @abstractmethod
    async def close(self) -> None: ...


class MemoryBus(Bus):
    """Reaches the buses that were made with the same `peers`: for a lone node, none."""

    def __init__(self, peers: "list[MemoryBus] | None" = None) -> None:
        self.up = peers is not None
        self._peers = [] if peers is None else peers
        self._peers.append(self)
        self._handlers: dict[str, Handler] = {}
        self._service = ""

    def publish(self, channel: str, payload: bytes) -> None:
        for peer in self._peers:
            if peer is not self and peer._service == self._service and channel in peer._handlers:
                asyncio.get_running_loop().call_soon(peer._deliver, channel, payload)

    def subscribe(self, channel: str, handler: Handler, ready: Callable[[], None]) -> None:
        self._handlers[channel] = handler
        asyncio.get_running_loop().call_soon(ready)

    def unsubscribe(self, channel: str) -> None:
        self._handlers.pop(channel, None)

    def move_to(self, service: str) -> None:
        self._service = service

    async def close(self) -> None:
        self._handlers.clear()
        self._peers.remove(self)

    def _deliver(self, channel: str, payload: bytes) -> None:
        if handler := self._handlers.get(channel):
            handler(payload)
