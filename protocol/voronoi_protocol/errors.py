"""The exceptions of the game and the protocol. All derive from `VoronoiError`."""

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
"""The values of `IllegalMove.code`, each naming the rule that a batch broke."""


class VoronoiError(Exception):
    """The base class of every error that this project raises on purpose."""


class InvalidRules(VoronoiError, ValueError):
    """Rules or a clock that are malformed, or under which a game cannot be played to the end."""


class BadRecord(VoronoiError, ValueError):
    """A game record that cannot be read, or does not agree with its own moves."""


class CodedError(VoronoiError):
    """An error with a stable `code` for programs. `str(error)` is a sentence for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code

    def __reduce__(self) -> tuple[type[Self], tuple[str, str], dict[str, object]]:
        return type(self), (self.code, str(self)), self.__dict__


class IllegalMove(CodedError, ValueError):
    """A batch that the rules forbid. Its `code` is one of `MoveCode`, and `str(error)` says why."""


class UnreadablePosition(IllegalMove):
    """A value that cannot be parsed as a position. Its `code` is `"unreadable"`."""


class BadMessage(CodedError):
    """A WebSocket frame that is not a valid message. `request_id` is its id, if it has one."""

    request_id: int | None = None


class Refused(CodedError):
    """A request that the server refused, for the reason in `code`.

    `retry_after` is how many seconds to wait before sending it again, or None if that cannot help.
    """

    def __init__(self, code: str, message: str, retry_after: float | None = None) -> None:
        super().__init__(code, message)
        self.retry_after = retry_after


def quoted(value: object, limit: int = 40) -> str:
    """Return a value's `repr` for an error message: printable, and cut after `limit` characters."""
    try:
        text = repr(value[: limit + 1] if isinstance(value, str | bytes) else value)
    except (ValueError, RecursionError):  # more digits, or more nesting, than Python prints
        return f"a huge {type(value).__name__}"
    text = "".join(c if c.isprintable() else "?" for c in text[: limit + 3])
    return text if len(text) <= limit + 2 else f"{text[:limit]}…"
