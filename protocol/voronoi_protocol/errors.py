"""One error root, split by whose fault it is."""

from typing import Literal, Self

__all__ = [
    "BadMessage",
    "BadRecord",
    "IllegalMove",
    "InvalidRules",
    "MoveCode",
    "Refused",
    "UnreadablePosition",
    "VoronoiError",
]

MoveCode = Literal[
    "game_over",
    "out_of_turn",
    "empty_batch",
    "wrong_size",
    "opening_restricted",
    "unreadable",
    "outside_arena",
    "off_grid",
    "too_fine",
    "occupied",
    "repeated",
    "bad_touch",
    "too_close",
]


class VoronoiError(Exception):
    """The root of every error that this project raises on purpose."""


class InvalidRules(VoronoiError, ValueError):
    """Rules or a clock under which no game can be played to the end."""


class BadRecord(VoronoiError, ValueError):
    """A game record that cannot be read, or does not agree with its own moves."""


class CodedError(VoronoiError):
    """An error with a stable `code` for programs and a sentence for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code

    def __reduce__(self) -> tuple[type[Self], tuple[str, str], dict[str, object]]:
        return type(self), (self.code, str(self)), self.__dict__


class IllegalMove(CodedError, ValueError):
    """A batch that the rules forbid. Its `code` is one of `MoveCode`."""


class UnreadablePosition(IllegalMove):
    """A value that is not a position at all. Its `code` is `"unreadable"`."""


class BadMessage(CodedError):
    """A frame that is not a message of the protocol."""

    request_id: int | None = None


class Refused(CodedError):
    """The server's no. `retry_after` is in seconds, and set when waiting can help."""

    def __init__(self, code: str, message: str, retry_after: float | None = None) -> None:
        super().__init__(code, message)
        self.retry_after = retry_after


def quoted(value: object, limit: int = 40) -> str:
    """Show a user's value in a message: short, and with control characters escaped."""
    try:
        text = repr(value[: limit + 1] if isinstance(value, str | bytes) else value)
    except (ValueError, RecursionError):  # more digits, or more nesting, than Python prints
        return f"a huge {type(value).__name__}"
    text = "".join(c if c.isprintable() else "?" for c in text[: limit + 3])
    return text if len(text) <= limit + 2 else f"{text[:limit]}…"
