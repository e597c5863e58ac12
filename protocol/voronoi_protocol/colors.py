"""The two sides. White moves first."""

from typing import Final, Literal

__all__ = ["BLACK", "WHITE", "Color", "opponent"]

Color = Literal["white", "black"]
WHITE: Final = "white"
BLACK: Final = "black"


def opponent(color: Color) -> Color:
    return BLACK if color == WHITE else WHITE
