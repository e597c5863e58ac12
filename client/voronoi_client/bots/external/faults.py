"""The ways in which a bot loses a game without being outplayed."""

from voronoi_protocol.errors import CodedError


class BotFault(CodedError):
    """A bot gave no legal move. `code` is missing, crash, timeout, illegal, rubbish or flood."""
