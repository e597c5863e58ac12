"""The two sides, `WHITE` and `BLACK`, which are the strings "white" and "black". White starts."""

from typing import Final, Literal

__all__ = ["BLACK", "WHITE", "Color", "opponent"]

Color = Literal["white", "black"]
WHITE: Final = "white"
BLACK: Final = "black"


def opponent(color: Color) -> Color:
    """Return the other side's colour."""
    return BLACK if color == WHITE else WHITE


def color_of_ply(ply: int) -> Color:
    """Return the side that moves when `ply` batches are on the board."""
    return BLACK if ply % 2 else WHITE
