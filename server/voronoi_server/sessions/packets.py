"""A message on its way out, encoded once for each encoding however many are to hear it."""

from functools import lru_cache

from websockets.frames import Frame, Opcode

from voronoi_protocol.codecs import JSON, Codec
from voronoi_protocol.messages import Message


class Packet(dict[Codec, bytes]):
    """`packet[codec]` is its frame. It is made from the message, its stored JSON, or both."""

    __slots__ = ("_json", "_message")

    def __init__(self, message: Message | None, json: bytes = b"") -> None:
        self._message, self._json = message, json

    def __missing__(self, codec: Codec) -> bytes:
        if codec is JSON and self._json:
            payload = self._json
        elif self._message is None:
            payload = codec.dump(JSON.load(self._json))
        else:
            payload = codec.encode(self._message)
        frame = self[codec] = _header(codec.binary, len(payload)) + payload
        return frame


@lru_cache(maxsize=2048)
def acknowledgement(id: int | None) -> Packet:
    """`Ok(id=id)`, which follows every move. Clients count from 1, so the same ids recur."""
    return Packet(None, JSON.dump({"id": id, "type": "ok"}))


@lru_cache(maxsize=2048)
def _header(binary: bool, size: int) -> bytes:
    """A server's frames are not masked, so a header depends on nothing else."""
    frame = Frame(Opcode.BINARY if binary else Opcode.TEXT, bytes(size)).serialize(mask=False)
    return frame[: len(frame) - size]
