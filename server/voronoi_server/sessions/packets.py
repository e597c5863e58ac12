"""Outgoing messages, each encoded once for each encoding however many sessions receive it."""

from functools import lru_cache

from websockets.frames import Frame, Opcode

from voronoi_protocol.codecs import JSON, Codec
from voronoi_protocol.messages import Message


class Packet(dict[Codec, bytes]):
    """A message, given as a model, as JSON or both. `packet[codec]` is its cached frame."""

    __slots__ = ("_json", "_message")

    def __init__(self, message: Message | None, json: bytes = b"") -> None:
        self._message, self._json = message, json

    def __missing__(self, codec: Codec) -> bytes:
        """Encode the message as a WebSocket frame for a codec, and cache the frame."""
        if codec is JSON and self._json:
            payload = self._json
        elif self._message is None:
            payload = codec.dump(JSON.load(self._json))
        else:
            payload = codec.encode(self._message)
        frame = self[codec] = _frame_header(codec.binary, len(payload)) + payload
        return frame


@lru_cache(maxsize=2048)
def acknowledgement(id: int | None) -> Packet:
    """Return the packet for `Ok(id=id)`, cached since every client counts its ids from 1."""
    return Packet(None, JSON.dump({"id": id, "type": "ok"}))


@lru_cache(maxsize=2048)
def _frame_header(binary: bool, size: int) -> bytes:
    """Return a WebSocket frame's header, which can be cached since a server's are not masked."""
    frame = Frame(Opcode.BINARY if binary else Opcode.TEXT, bytes(size)).serialize(mask=False)
    return frame[: len(frame) - size]
