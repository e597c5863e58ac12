"""A message on its way out, encoded once for each encoding however many are to hear it."""

from functools import lru_cache
from typing import Self

from websockets.frames import Frame, Opcode

from voronoi_protocol.codecs import JSON, MSGPACK, Codec
from voronoi_protocol.messages import Message


def frame_of(codec: Codec, payload: bytes) -> bytes:
    return _header(codec.binary, len(payload)) + payload


@lru_cache(maxsize=2048)
def _header(binary: bool, size: int) -> bytes:
    """A server's frames are not masked, so a header depends on nothing else."""
    frame = Frame(Opcode.BINARY if binary else Opcode.TEXT, bytes(size)).serialize(mask=False)
    return frame[: len(frame) - size]


class Packet:
    __slots__ = ("_binary", "_json", "_message", "_text")

    def __init__(self, message: Message | None, json: bytes | None = None) -> None:
        self._message, self._json = message, json
        self._text: bytes | None = None
        self._binary: bytes | None = None

    @classmethod
    def stored(cls, json: bytes) -> Self:
        return cls(None, json)

    def frame(self, codec: Codec) -> bytes:
        if codec is MSGPACK:
            if self._binary is None:
                self._binary = frame_of(codec, self._payload(codec))
            return self._binary
        if self._text is None:
            self._text = frame_of(codec, self._json or self._payload(codec))
        return self._text

    def _payload(self, codec: Codec) -> bytes:
        if self._message is not None:
            return codec.encode(self._message)
        assert self._json is not None
        return codec.dump(JSON.load(self._json))
