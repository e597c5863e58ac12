"""What the commands that connect have in common."""

import logging
from typing import Annotated

from voronoi_protocol import BLACK, WHITE, Color, Record, approximate, describe_result
from voronoi_protocol.errors import quoted
from voronoi_protocol.positions import format_position

from ..errors import Mistake
from ..text import plain
from .options import option

ColorName = Annotated[
    str | None, option("--color", metavar="COLOR", help="Your side: white, black or random.")
]
ClockText = Annotated[
    str, option("--clock", metavar="CLOCK", help="Seconds plus increment: 60+1, or 5m+2.")
]
Rated = Annotated[bool, option("--rated", help="Play rated pairs, with colours swapped.")]


def read_color(text: str | None) -> Color | None:
    colors: dict[str, Color | None] = {WHITE: WHITE, BLACK: BLACK, "random": None}
    try:
        return colors[(text or "random").strip().lower()]
    except KeyError:
        raise Mistake(f"--color is white, black or random, not {quoted(text)}.") from None


def show_connection_trouble() -> None:
    """Let the library's warnings, such as a lost connection, reach standard error."""

    class Plain(logging.Formatter):
        def formatMessage(self, record: logging.LogRecord) -> str:
            return f"voronoi: {plain(record.getMessage())}"

    handler = logging.StreamHandler()
    handler.setFormatter(Plain())
    logging.getLogger("voronoi_client").addHandler(handler)


def result_lines(record: Record) -> list[str]:
    """A finished game for a person: who won, and each side's exact share."""
    lines = [f"{record.white} (White) against {record.black} (Black): {describe_result(record)}"]
    for color, share in zip((WHITE, BLACK), record.score or (), strict=False):
        lines.append(f"  {color.title()} {format_position(share)} ({approximate(share, 6)})")
    return [plain(line) for line in lines]
