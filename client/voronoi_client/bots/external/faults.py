"""The ways in which a bot loses a game without being outplayed."""

from typing import Literal

from voronoi_protocol.errors import CodedError

FaultCode = Literal["missing", "crash", "timeout", "illegal", "rubbish", "flood"]


class BotFault(CodedError):
    """A bot gave no legal move. Its `code` is one of `FaultCode`."""
